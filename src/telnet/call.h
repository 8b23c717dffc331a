/* A client that is a terminal on a host: the `call` command. */
#ifndef TELNET_CALL_H
#define TELNET_CALL_H

#include "telnet/seat.h"

/* The seat is in SEAT_CALLING until the host ends, or it enters another state. */
void call_start(struct seat *seat, const struct host_config *host);
void call_free(struct call *call);
const char *call_host_name(const struct call *call);

/* Passes on the keys, if the host has room. True if it has taken the escape key. */
bool call_take(struct call *call, struct buffer *keys);
/* The client may have described its terminal, or read what it was sent. */
void call_update(struct call *call);
/* Ends the call, unless this configuration has its host as it was. */
void call_review(struct call *call, const struct config *config);
void call_attention(struct call *call);

#endif
