#ifndef DISCIPLINE_TTY_H
#define DISCIPLINE_TTY_H

#include "discipline/discipline.h"

extern const struct discipline tty_direct;

#endif
