/*
 * Something of fepd's own that talks to an operator in place of a host: the menu, or a
 * diagnostic routine. A host stays connected meanwhile, and is held back.
 */
#ifndef HOST_DIALOGUE_H
#define HOST_DIALOGUE_H

#include <stdbool.h>

struct router;

/* These are called from the loop, so they may call any router_ or session_ function. */
struct dialogue {
    /* One corrected line, without its line end. Keys have been echoed if need be. */
    void (*line)(void *context, const char *text);
    void (*attention)(void *context);
    /* It has been replaced or ended, or the station has gone. Free the context. */
    void (*ended)(void *context);
};

/* Starts the menu, by router_converse. `escaped` if the operator has asked for it. */
typedef void menu_starter(struct router *router, bool escaped);

#endif
