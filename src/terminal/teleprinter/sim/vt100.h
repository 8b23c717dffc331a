/* A simulated VT100. */
#ifndef TERMINAL_TELEPRINTER_SIM_VT100_H
#define TERMINAL_TELEPRINTER_SIM_VT100_H

#include "sim/sim.h"

extern const struct sim_type vt100_simulator;

#endif
