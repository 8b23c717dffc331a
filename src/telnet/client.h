/* One telnet user: its coming and going, and what its session and socket say. */
#ifndef TELNET_CLIENT_H
#define TELNET_CLIENT_H

#include "io/listener.h"
#include "line/registry.h"

/* A client is on its list until it has gone; it frees itself. */
LIST_HEAD(clients, seat);

void client_open(struct clients *clients, const struct caller *caller,
                 const struct registry *registry);
/* Straight into the session, with no greeting, prompt, notice or escape key. */
void client_open_direct(struct clients *clients, const struct caller *caller,
                        struct session *session);

/* Tells it why. What it has sent that is still waiting is dropped. */
void client_disconnect(struct seat *seat, const char *words);
/* Ends the calls to hosts that this configuration changes or lacks. */
void clients_review_calls(struct clients *clients, const struct config *config);
/* Delivers what each has typed, tells it why, and disconnects it. */
void clients_dismiss(struct clients *clients, const char *words);

#endif
