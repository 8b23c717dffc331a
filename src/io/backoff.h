/* How long to wait before trying again: 100 ms, doubling to 5 s. Starts zeroed. */
#ifndef IO_BACKOFF_H
#define IO_BACKOFF_H

#include "util/usec.h"

struct backoff {
    usec delay;
};

/* `lasted` is the life of the connection that was lost, or 0 for a failed attempt.
 * Only one that lasted starts the delays afresh. */
usec backoff_next(struct backoff *backoff, usec lasted);

#endif
