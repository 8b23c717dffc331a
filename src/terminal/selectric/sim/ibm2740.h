#ifndef TERMINAL_SELECTRIC_SIM_IBM2740_H
#define TERMINAL_SELECTRIC_SIM_IBM2740_H

#include "sim/sim.h"

extern const struct sim_type sim_2740;

#endif
