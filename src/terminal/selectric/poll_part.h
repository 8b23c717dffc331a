/* How `fepctl probe` finds a 2740 that must be polled. */
#ifndef TERMINAL_SELECTRIC_POLL_PART_H
#define TERMINAL_SELECTRIC_POLL_PART_H

#include "discipline/poll_part.h"

extern const struct poll_part ibm2740_station_part;
extern const struct poll_part ibm2740_transmit_part;

#endif
