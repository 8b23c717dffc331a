#ifndef TERMINAL_IBM3270_SIM_CLUSTER_H
#define TERMINAL_IBM3270_SIM_CLUSTER_H

#include "sim/sim.h"

extern const struct sim_type sim_3270;

#endif
