/* Bisync multipoint, for the TD820's look-alike procedure and for 3270 clusters. */
#ifndef TERMINAL_BISYNC_BISYNC_H
#define TERMINAL_BISYNC_BISYNC_H

#include "discipline/discipline.h"

extern const struct discipline bsc_td820_discipline;
extern const struct discipline bsc_3270_discipline;

#endif
