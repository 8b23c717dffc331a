#ifndef TERMINAL_SELECTRIC_IBM2741_H
#define TERMINAL_SELECTRIC_IBM2741_H

#include "discipline/discipline.h"

extern const struct discipline ibm2741_discipline;
extern const struct discipline ibm5100_discipline;

#endif
