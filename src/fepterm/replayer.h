/* fepterm --replay: a capture's terminal, on a real line. */
#ifndef FEPTERM_REPLAYER_H
#define FEPTERM_REPLAYER_H

#include "fepterm/options.h"

/* Runs the loop, prints the verdict, and returns the exit status. */
int replayer_run(const struct options *options);

#endif
