/* fepctl registers: each multiplexer's interrupt registers, and its terminals. */
#ifndef FEPCTL_REGISTERS_H
#define FEPCTL_REGISTERS_H

#include "fepctl/command.h"

void registers_show(const struct call *call, const json_t *result);

#endif
