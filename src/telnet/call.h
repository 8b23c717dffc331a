/* A client that is a terminal on a host: the `call` command. */
#ifndef TELNET_CALL_H
#define TELNET_CALL_H

#include "config/config.h"
#include "telnet/connection.h"

struct call;

/* All of it must outlive the call. */
struct call_parts {
    const struct host_config *host;
    struct connection *connection;
    const char *name; /* the client's */
    /* The host has gone, or cannot be had. This must free the call. */
    void (*ended)(void *context, const char *words);
    void *context;
};

/* Makes the connection raw, and asks about its terminal. call_update must follow. */
struct call *call_new(const struct call_parts *parts);
void call_free(struct call *call);
const char *call_host_name(const struct call *call);

/* Gives the client its screen back, and makes the host wait. It may be held already. */
void call_hold(struct call *call);
/* Makes the connection raw again, and puts back what the host had shown. */
void call_resume(struct call *call);
/* Gives the host the escape key itself. */
void call_send_escape(struct call *call);

/* Passes on the keys, if the host has room. True if it has taken the escape key. */
bool call_take(struct call *call, struct buffer *keys);
/* The client may have described its terminal, or read what it was sent. */
void call_update(struct call *call);
/* Ends the call, unless this configuration has its host as it was. */
void call_review(struct call *call, const struct config *config);
void call_attention(struct call *call);

#endif
