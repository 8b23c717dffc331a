/* Before a stop: lets what is in flight finish, so that a restart repeats nothing. */
#ifndef FEPD_DRAIN_H
#define FEPD_DRAIN_H

#include "line/registry.h"

/* Runs the loop until each line has finished its block or printed line, for five
 * seconds at most, or until loop_stop. Afterwards the lines begin nothing new. */
void drain_run(const struct registry *registry);

#endif
