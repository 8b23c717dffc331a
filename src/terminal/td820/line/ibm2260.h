/* A TD820 that is strapped to look like an IBM 2260. */
#ifndef TERMINAL_TD820_LINE_IBM2260_H
#define TERMINAL_TD820_LINE_IBM2260_H

#include "discipline/discipline.h"

extern const struct discipline ibm2260_discipline;

#endif
