#ifndef TERMINAL_SELECTRIC_IBM2740_H
#define TERMINAL_SELECTRIC_IBM2740_H

#include "discipline/discipline.h"

extern const struct discipline ibm2740_station_control;
extern const struct discipline ibm2740_contention;
extern const struct discipline ibm2740_transmit_control;

#endif
