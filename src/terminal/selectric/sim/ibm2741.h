#ifndef TERMINAL_SELECTRIC_SIM_IBM2741_H
#define TERMINAL_SELECTRIC_SIM_IBM2741_H

#include "sim/sim.h"

extern const struct sim_type sim_2741;
extern const struct sim_type sim_5100;

#endif
