/* The line procedures of IBM's Selectric terminals. */
#ifndef TERMINAL_SELECTRIC_FAMILY_H
#define TERMINAL_SELECTRIC_FAMILY_H

#include "discipline/discipline.h"

extern const struct discipline ibm2741_discipline;
extern const struct discipline ibm5100_discipline;
extern const struct discipline ibm2740_station_control;
extern const struct discipline ibm2740_contention;
extern const struct discipline ibm2740_transmit_control;

#endif
