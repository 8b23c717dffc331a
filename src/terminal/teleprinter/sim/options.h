/* How a simulated teleprinter is built. What is not said is as its model has it. */
#ifndef TERMINAL_TELEPRINTER_SIM_OPTIONS_H
#define TERMINAL_TELEPRINTER_SIM_OPTIONS_H

#include "code/ascii.h"
#include "terminal/teleprinter/sim/typing_unit.h"

enum teleprinter_duplex {
    TELEPRINTER_FULL,  /* only the host prints */
    TELEPRINTER_LOCAL, /* so does the keyboard */
    TELEPRINTER_LOOP,  /* one circuit for both, on which the host hears itself */
};

/* The first member of the terminal's structure. */
struct teleprinter_build {
    struct sim sim;
    struct typing_unit unit;
    enum teleprinter_duplex duplex;
    enum parity parity;
    char *answer_back;
    bool tape_control;
    bool enter_feeds;

    /* For teleprinter_configure alone; 0 leaves the choice to the model. */
    int model, code, stop_bits, enter;
    char *national;
};

extern const struct setting teleprinter_options[];
extern const char *const teleprinter_models[];

bool teleprinter_configure(struct sim *sim, struct error *error);

#endif
