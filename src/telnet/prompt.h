/* The greeting, and the commands at the `fepd> ` prompt. */
#ifndef TELNET_PROMPT_H
#define TELNET_PROMPT_H

#include "line/registry.h"

#define PROMPT "fepd> "

struct prompt_user {
    const char *name; /* NULL if there has been no login */
    uint8_t escape;
    bool has_call;
};

/* What a command asks of the client that gave it. */
struct prompt_result {
    enum {
        PROMPT_NOTHING,
        PROMPT_ATTACH,
        PROMPT_WATCH,
        PROMPT_CALL,
        PROMPT_BACK,
        PROMPT_HANG_UP,
        PROMPT_SEND,
        PROMPT_ESCAPE,
        PROMPT_QUIT,
        PROMPT_REFUSED,
    } kind;
    struct session *session;
    const struct host_config *host;
    const char *text; /* to send: part of the line */
    uint8_t escape;
    char refusal[64]; /* for the record */
};

/* Both add whole lines to `reply`. `user` is NULL if there has been no login. */
void prompt_greet(const struct registry *registry, const char *user,
                  struct buffer *reply);
struct prompt_result prompt_run(const struct registry *registry,
                                const struct prompt_user *user, const char *line,
                                struct buffer *reply);

#endif
