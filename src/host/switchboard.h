/* Puts each station through to its host or to the menu, and keeps it there. */
#ifndef HOST_SWITCHBOARD_H
#define HOST_SWITCHBOARD_H

#include "line/registry.h"

struct switchboard;
/* One station's place on the switchboard. Groups have none. */
struct router;

/*
 * Something of fepd's own that talks to an operator in place of a host: the menu, or a
 * diagnostic routine. A host stays connected meanwhile, and is held back. These are
 * called from the loop, so they may call any router_ or session_ function.
 */
struct dialogue {
    /* One corrected line, without its line end. Keys have been echoed if need be. */
    void (*line)(void *context, const char *text);
    void (*attention)(void *context);
    /* It has been replaced or ended, or the station has gone. Free the context. */
    void (*ended)(void *context);
};

/* Starts the menu, by router_converse. `escaped` if the operator has asked for it. */
typedef void switchboard_menu(struct router *router, bool escaped);

struct switchboard *switchboard_open(struct registry *registry, switchboard_menu *menu);
/* Before registry_reconfigure: ends the calls and dialogues that cannot go on under
 * `config`. */
void switchboard_review(struct switchboard *board, const struct config *config);
/* After it: takes in the stations that are new, or whose calls were ended. */
void switchboard_add_stations(struct switchboard *board);
void switchboard_close(struct switchboard *board);
struct router *switchboard_router(const struct switchboard *board,
                                  const struct session *session);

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
