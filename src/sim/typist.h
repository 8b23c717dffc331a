/*
 * A simulated terminal's operator, and the keystrokes that are yet to be made. The
 * operator is a machine, but for what the terminal's `awkward` options ask.
 */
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
    bool in_line;          /* it is not the first of its line */
    usec ready_at;
    usec fumble_at; /* 0 until it is chosen */
    usec switch_at; /* likewise */
    bool power_is_cut;
};

void typist_free(struct typist *typist);

/* As sim_line_type and the others, in sim/sim_line.h. */
bool typist_type(struct typist *typist, const char *text);
bool typist_enter(struct typist *typist, const char *text);
bool typist_fill(struct typist *typist, const char *values);
bool typist_press(struct typist *typist, const char *name, usec now);

/* Makes the next keystroke, or has a mishap. False if nothing can be done yet. */
bool typist_act(struct typist *typist, usec now);
/* When something may next be done, if the terminal stays as it is. */
usec typist_due(const struct typist *typist, usec now);
size_t typist_backlog(const struct typist *typist);
void typist_forget(struct typist *typist);

#endif
