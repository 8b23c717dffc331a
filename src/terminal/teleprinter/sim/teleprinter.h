#ifndef TERMINAL_TELEPRINTER_SIM_TELEPRINTER_H
#define TERMINAL_TELEPRINTER_SIM_TELEPRINTER_H

#include "sim/sim.h"

extern const struct sim_type sim_tty;

#endif
