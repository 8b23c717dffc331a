#ifndef TERMINAL_TD820_SIM_KEYBOARD_H
#define TERMINAL_TD820_SIM_KEYBOARD_H

#include "sim/sim.h"

extern const struct sim_key td_keys[];
enum sim_stroke td_press(struct sim *sim, unsigned code, usec now);
enum sim_stroke td_type(struct sim *sim, uint32_t character, usec now);

#endif
