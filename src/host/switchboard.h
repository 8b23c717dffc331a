/* Puts each station through to its host or to the menu, and keeps it there. */
#ifndef HOST_SWITCHBOARD_H
#define HOST_SWITCHBOARD_H

#include "line/registry.h"

struct switchboard;
/* One station's place on the switchboard. Groups have none. */
struct jack;

/*
 * Something of fepd's own that talks to an operator in place of a host: the menu, or a
 * diagnostic routine. A host stays connected meanwhile, and is held back. These are
 * called from the loop, so they may call any jack_ or session_ function.
 */
struct dialogue {
    /* One corrected line, without its line end. Keys have been echoed if need be. */
    void (*line)(void *context, const char *text);
    void (*attention)(void *context);
    /* It has been replaced or ended, or the station has gone. Free the context. */
    void (*ended)(void *context);
};

/* Starts the menu, by jack_converse. `escaped` if the operator has asked for it. */
typedef void switchboard_menu(struct jack *jack, bool escaped);

struct switchboard *switchboard_open(struct registry *registry, switchboard_menu *menu);
/* Before registry_reconfigure: ends the calls and dialogues that cannot go on under
 * `config`. */
void switchboard_review(struct switchboard *board, const struct config *config);
/* After it: takes in the stations that are new, or whose calls were ended. */
void switchboard_patch(struct switchboard *board);
void switchboard_close(struct switchboard *board);
struct jack *switchboard_jack(const struct switchboard *board,
                              const struct session *session);

struct switchboard *jack_board(const struct jack *jack);
const struct config *jack_config(const struct jack *jack);
struct registry *jack_registry(const struct jack *jack);
struct session *jack_session(const struct jack *jack);
const struct profile *jack_profile(const struct jack *jack);
/* The host that it is connected to or calling; NULL if there is none. */
const struct host_config *jack_host(const struct jack *jack);

/* Hangs up on any other host, and ends the dialogue. When this host ends, the station
 * goes back to what its configuration says. */
bool jack_call(struct jack *jack, const struct host_config *host, struct error *error);
/* The dialogue goes on. */
void jack_hang_up(struct jack *jack);

/* Replaces any other dialogue. */
void jack_converse(struct jack *jack, const struct dialogue *dialogue, void *context);
/* Ends the dialogue: back to the host, or to what the configuration says. */
void jack_return(struct jack *jack);
/* Prints text that an attention may discard. */
void jack_say(struct jack *jack, const char *format, ...) PRINTF_LIKE(2, 3);

#endif
