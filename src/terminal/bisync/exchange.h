/* One poll or select: makes the call, and passes on each answer. */
#ifndef TERMINAL_BISYNC_EXCHANGE_H
#define TERMINAL_BISYNC_EXCHANGE_H

#include "terminal/bisync/line.h"

void bsc_exchange_begin(struct bsc_line *line, struct scheduled_job job);
void bsc_exchange_hear(struct bsc_line *line, enum bsc_signal signal, usec now);
/* Does what was waiting for the wire or for the store. */
void bsc_exchange_advance(struct bsc_line *line, usec now);
/* For the answer that is awaited; NEVER if none is. */
usec bsc_exchange_timeout(const struct bsc_line *line);

#endif
