/* The control socket, which fepctl talks to. */
#ifndef ADMIN_CONTROL_H
#define ADMIN_CONTROL_H

#include "host/switchboard.h"

struct clients;
struct control;

struct control *control_open(const char *path, struct registry *registry,
                             struct switchboard *board, struct error *error);
void control_set_clients(struct control *control, struct clients *clients);

/* These two take NULL. The first refuses every later request: the loop still runs for
 * the last commit, when the switchboard and the telnet clients are gone. */
void control_stop(struct control *control);
/* After registry_stop, so that every request that waits for a commit is answered. */
void control_close(struct control *control);

/* Who takes the reload command, and ends its request. */
struct request;
void control_on_reload(void (*reload)(void *context, struct request *request),
                       void *context);

#endif
