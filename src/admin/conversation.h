/*
 * One client of the control socket. Each line from it is a request, and they are served
 * one at a time. The PROTOCOL section of fepctl(8) has the format.
 */
#ifndef ADMIN_CONVERSATION_H
#define ADMIN_CONVERSATION_H

#include <sys/queue.h>

#include "admin/request.h"

/* What the conversations of one socket share. Zeroed, it has none. */
struct conversations {
    struct registry *registry;
    struct switchboard *board;
    struct clients *clients;
    void (*serve)(struct request *request);

    LIST_HEAD(, conversation) list;
    size_t count;
    struct worker *parser; /* started for the first long request */
};

/* Takes over the descriptor. */
void conversations_add(struct conversations *all, int fd);
void conversations_close(struct conversations *all);

/* For requests. */

/* Sends {kind: content}, and takes over the content. */
void conversation_send(struct conversation *conversation, const char *kind,
                       json_t *content);
/* Sends a descriptor, with a space that begins the next reply. Sets errno if not. */
bool conversation_pass(struct conversation *conversation, int fd);
void conversation_feed(struct conversation *conversation, const struct feed *feed,
                       void *state);
void conversation_end_request(struct conversation *conversation);

#endif
