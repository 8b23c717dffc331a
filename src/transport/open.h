/* Joins a transport to the medium that its device needs. */
#ifndef TRANSPORT_OPEN_H
#define TRANSPORT_OPEN_H

#include "transport/transport.h"

/* Starts down. The device must outlive the transport. */
struct transport *transport_open(const struct device *device,
                                 const struct framing *framing,
                                 const struct transport_handler *handler,
                                 void *context);

#endif
