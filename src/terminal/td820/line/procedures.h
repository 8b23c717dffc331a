/* The line procedures that a TD820 can be strapped for. */
#ifndef TERMINAL_TD820_LINE_PROCEDURES_H
#define TERMINAL_TD820_LINE_PROCEDURES_H

#include "discipline/discipline.h"

extern const struct discipline burroughs_multipoint;
extern const struct discipline burroughs_dedicated;
extern const struct discipline burroughs_switched;
extern const struct discipline ibm2260_discipline;
extern const struct discipline td820_bisync_discipline;

#endif
