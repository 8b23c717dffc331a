/* Who works the terminals: a person at a window, standard input, or a script. */
#ifndef FEPTERM_DESK_H
#define FEPTERM_DESK_H

#include "fepterm/circuit.h"
#include "fepterm/options.h"

/* A desk ends the program with loop_stop. */
struct desk {
    /* Returns its own state, or NULL and a whole message. The circuit opens later. */
    void *(*open)(struct circuit *circuit, const struct options *options,
                  struct error *error);
    void (*update)(void *state);
    /* False if it failed, in which case it has said why. */
    bool (*close)(void *state);
};

extern const struct desk desk_window;
extern const struct desk desk_lines;
extern const struct desk desk_script;

#endif
