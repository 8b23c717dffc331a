/* Decides, whenever anything changes, what one station should be connected to. */
#ifndef HOST_ROUTER_H
#define HOST_ROUTER_H

#include "host/dialogue.h"
#include "line/registry.h"

struct switchboard;

/* `board` is only kept, for router_board. */
struct router *router_open(struct switchboard *board, struct registry *registry,
                           menu_starter *menu, struct line *line,
                           struct session *session);
/* Before a reload: hangs up on a called host that `config` does not keep. */
void router_review(struct router *router, const struct config *config);
/* After it. */
void router_rebind(struct router *router, struct line *line, struct session *session);
/* Hangs up and frees it. What the session has stored about its host stays. */
void router_close(struct router *router);
/* The same for a station that `config` changes or removes, but nothing stays. */
void router_remove(struct router *router, const struct config *config);

struct switchboard *router_board(const struct router *router);
const struct config *router_config(const struct router *router);
struct registry *router_registry(const struct router *router);
struct session *router_session(const struct router *router);
const struct profile *router_profile(const struct router *router);
/* The host that it is connected to or calling; NULL if there is none. */
const struct host_config *router_host(const struct router *router);

/* Hangs up on any other host, and ends the dialogue. When this host ends, the station
 * goes back to what its configuration says. */
bool router_call(struct router *router, const struct host_config *host,
                 struct error *error);
/* The dialogue goes on. */
void router_hang_up(struct router *router);

/* Replaces any other dialogue. */
void router_converse(struct router *router, const struct dialogue *dialogue,
                     void *context);
/* Ends the dialogue: back to the host, or to what the configuration says. */
void router_return(struct router *router);
/* Prints text that an attention may discard. */
void router_say(struct router *router, const char *format, ...) PRINTF_LIKE(2, 3);

#endif
