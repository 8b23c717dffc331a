/* The RC4000's driver for one teletypewriter on a TMX 424: see fepd-tmx424(7). */
#ifndef TERMINAL_TMX424_DRIVER_H
#define TERMINAL_TMX424_DRIVER_H

#include "discipline/discipline.h"

extern const struct discipline rc4000_discipline;

#endif
