/*
 * One client of the control socket. Each line from it is a request, and they are served
 * one at a time. The PROTOCOL section of fepctl(8) has the format.
 */
#ifndef ADMIN_CONNECTION_H
#define ADMIN_CONNECTION_H

#include <sys/queue.h>

#include "admin/request.h"

/* What the connections of one socket share. Zeroed, it has none. */
struct connections {
    struct plant *plant;
    struct switchboard *board;
    struct clients *clients;
    void (*serve)(struct request *request);

    LIST_HEAD(, connection) list;
    size_t count;
};

/* Takes over the descriptor. */
void connections_add(struct connections *all, int fd);
void connections_close(struct connections *all);

/* For requests. */

/* Sends {kind: content}, and takes over the content. */
void control_connection_send(struct connection *connection, const char *kind,
                             json_t *content);
/* Sends a descriptor, with a space that begins the next reply. Sets errno if not. */
bool connection_pass(struct connection *connection, int fd);
void connection_feed(struct connection *connection, const struct feed *feed,
                     void *state);
void connection_end_request(struct connection *connection);

#endif
