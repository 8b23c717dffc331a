/* How `fepctl probe` finds a TD820, in each of its procedures. */
#ifndef TERMINAL_TD820_LINE_POLL_PART_H
#define TERMINAL_TD820_LINE_POLL_PART_H

#include "discipline/poll_part.h"

extern const struct poll_part burroughs_multipoint_part;
extern const struct poll_part burroughs_point_part;
extern const struct poll_part ibm2260_part;
extern const struct poll_part td820_bisync_part;

#endif
