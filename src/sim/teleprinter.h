#ifndef SIM_TELEPRINTER_H
#define SIM_TELEPRINTER_H

#include "sim/sim.h"

extern const struct sim_type sim_tty;

#endif
