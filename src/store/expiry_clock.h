/*
 * The date by which rows expire. A clock that is set years ahead by mistake must not
 * empty the database, so a step forward is believed only once it has lasted a day.
 */
#ifndef STORE_EXPIRY_CLOCK_H
#define STORE_EXPIRY_CLOCK_H

#include "util/usec.h"

struct expiry_clock {
    usec offset;     /* of the believed wall time from the steady clock */
    usec believe_at; /* on the steady clock; NEVER while no step is in doubt */
};

void expiry_clock_init(struct expiry_clock *expiry, usec now, usec wall_time);
/* Never later than `wall_time`. */
usec expiry_clock_read(struct expiry_clock *expiry, usec now, usec wall_time);

#endif
