#ifndef TERMINAL_TELEPRINTER_DIRECT_H
#define TERMINAL_TELEPRINTER_DIRECT_H

#include "discipline/discipline.h"

extern const struct discipline tty_direct;

#endif
