#ifndef SIM_IBM3271_H
#define SIM_IBM3271_H

#include "sim/sim.h"

extern const struct sim_type sim_3270;

#endif
