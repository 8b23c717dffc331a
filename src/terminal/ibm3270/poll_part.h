/* How `fepctl probe` finds a 3270 cluster's displays. */
#ifndef TERMINAL_IBM3270_POLL_PART_H
#define TERMINAL_IBM3270_POLL_PART_H

#include "discipline/poll_part.h"

extern const struct poll_part ibm3270_part;

#endif
