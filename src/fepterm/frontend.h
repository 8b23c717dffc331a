/* Who works the terminals: a person at a window, standard input, or a script. */
#ifndef FEPTERM_FRONTEND_H
#define FEPTERM_FRONTEND_H

#include "fepterm/circuit.h"
#include "fepterm/options.h"

/* A front end stops the program with loop_stop. */
struct frontend {
    /* Returns its own state, or NULL and a whole message. The circuit opens later. */
    void *(*open)(struct circuit *circuit, const struct options *options,
                  struct error *error);
    void (*update)(void *state);
    /* False if it failed, in which case it has said why. */
    bool (*close)(void *state);
};

extern const struct frontend frontend_window;
extern const struct frontend frontend_lines;
extern const struct frontend frontend_script;

#endif
