/* A simulated terminal's operator, and the keystrokes that are yet to be made. */
#ifndef SIM_TYPIST_H
#define SIM_TYPIST_H

#include "sim/sim.h"

enum {
    TYPIST_LIMIT = 1 << 20 /* keystrokes */
};

/* Its owner sets `sim`, and zeroes the rest. */
struct typist {
    struct sim *sim;
    struct buffer strokes; /* of uint32_t */
    bool held_up;          /* the first of them has met a locked keyboard */
};

void typist_free(struct typist *typist);

/* As sim_line_type and the others, in sim/sim_line.h. */
bool typist_type(struct typist *typist, const char *text);
bool typist_enter(struct typist *typist, const char *text);
bool typist_fill(struct typist *typist, const char *values);
bool typist_press(struct typist *typist, const char *name, usec now);

/* Makes the next keystroke. False if there is none, or the terminal is not ready. */
bool typist_strike(struct typist *typist, usec now);
size_t typist_backlog(const struct typist *typist);
void typist_forget(struct typist *typist);

#endif
