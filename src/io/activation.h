/* Listening sockets that systemd has opened for us. */
#ifndef IO_ACTIVATION_H
#define IO_ACTIVATION_H

#include "io/address.h"

/* A new non-blocking, close-on-exec descriptor for the passed socket that listens on
 * exactly this address, or -1. The socket outlasts it, and can be had again. */
int activation_socket(const struct address *address);
/* Soon warns of each passed socket that has not been asked for. */
void activation_report_unused(void);

#endif
