#ifndef TERMINAL_TD820_SIM_TD820_H
#define TERMINAL_TD820_SIM_TD820_H

#include "sim/sim.h"

extern const struct sim_type sim_td820;

#endif
