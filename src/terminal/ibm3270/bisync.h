#ifndef TERMINAL_IBM3270_BISYNC_H
#define TERMINAL_IBM3270_BISYNC_H

#include "discipline/discipline.h"

extern const struct discipline ibm3270_discipline;

#endif
