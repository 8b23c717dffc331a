/* The simulated Selectric terminals. */
#ifndef TERMINAL_SELECTRIC_SIM_FAMILY_H
#define TERMINAL_SELECTRIC_SIM_FAMILY_H

#include "sim/sim.h"

extern const struct sim_type sim_2741;
extern const struct sim_type sim_5100;
extern const struct sim_type sim_2740;

#endif
