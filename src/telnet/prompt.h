/* The greeting, and the commands at the `fepd> ` prompt. */
#ifndef TELNET_PROMPT_H
#define TELNET_PROMPT_H

#include "line/plant.h"

#define PROMPT "fepd> "

/* What a command asks of the client that gave it. */
struct order {
    enum {
        ORDER_NOTHING,
        ORDER_ATTACH,
        ORDER_WATCH,
        ORDER_CALL,
        ORDER_QUIT,
    } kind;
    struct session *session;
    const struct host_config *host;
};

/* Both add whole lines to `reply`. */
void prompt_greet(const struct plant *plant, struct buffer *reply);
struct order prompt_run(const struct plant *plant, const char *line,
                        struct buffer *reply);

#endif
