/* Taking what a device sends: its text, its status, or its answer to a read. */
#ifndef TERMINAL_BISYNC_INTAKE_H
#define TERMINAL_BISYNC_INTAKE_H

#include "terminal/bisync/line.h"

void bsc_intake_begin(struct bsc_line *line);
void bsc_intake_hear(struct bsc_line *line, enum bsc_signal signal, usec now);
/* Acknowledges the message that was waiting for the store, once it is stored. */
void bsc_intake_advance(struct bsc_line *line, usec now);

#endif
