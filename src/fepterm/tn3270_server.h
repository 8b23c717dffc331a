/* Lets TN3270 clients (RFC 1576) be the screens and keyboards of the stations. */
#ifndef FEPTERM_TN3270_SERVER_H
#define FEPTERM_TN3270_SERVER_H

#include "fepterm/circuit.h"
#include "util/endpoint.h"

struct tn3270_server;

/* Every station is switched off until a client takes it. The circuit opens later. */
struct tn3270_server *tn3270_server_open(struct circuit *circuit,
                                         const struct endpoint *endpoint,
                                         struct error *error);
void tn3270_server_close(struct tn3270_server *server);

#endif
