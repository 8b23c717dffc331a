/* Who is connected, as an administrator sees it. */
#ifndef TELNET_ROSTER_H
#define TELNET_ROSTER_H

#include "telnet/client.h"

struct roster_entry {
    int64_t id; /* never used twice by one process */
    const char *address;
    const char *user;    /* NULL unless it has logged in */
    const char *state;   /* login, prompt, attached, watching, calling or leaving */
    const char *station; /* NULL unless it is attached or watching */
    const char *host;    /* NULL unless it is calling */
    usec since;          /* wall time */
};

/* The entry is valid only during the call. */
typedef void roster_visitor(void *context, const struct roster_entry *entry);

/* Newest first. */
void roster_list(const struct clients *clients, roster_visitor *visit, void *context);
/* False if no client has the id. */
bool roster_disconnect(struct clients *clients, int64_t id, const char *words);

#endif
