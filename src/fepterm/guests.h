/* Lets TN3270 clients (RFC 1576) be the screens and keyboards of the stations. */
#ifndef FEPTERM_GUESTS_H
#define FEPTERM_GUESTS_H

#include "fepterm/circuit.h"
#include "util/endpoint.h"

struct guests;

/* Every station is switched off until a client takes it. The circuit opens later. */
struct guests *guests_open(struct circuit *circuit, const struct endpoint *endpoint,
                           struct error *error);
void guests_close(struct guests *guests);

#endif
