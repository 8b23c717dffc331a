/* Which of the user's keys stands for which of the terminal's. */
#ifndef FEPTERM_KEYS_H
#define FEPTERM_KEYS_H

#include "sim/sim.h"

/* `pressed` is a character, or a curses key if `function` is set. NULL if unbound. */
const struct sim_key *keys_find(const struct sim_type *type, unsigned pressed,
                                bool function);
/* Lists them all, from the top of the window. */
void keys_draw_help(const struct sim *sim);

#endif
