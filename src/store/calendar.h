/*
 * The date by which rows expire. A clock that is set years ahead by mistake must not
 * empty the database, so a step forward is believed only once it has lasted a day.
 */
#ifndef STORE_CALENDAR_H
#define STORE_CALENDAR_H

#include "util/usec.h"

struct calendar {
    usec offset;     /* of the believed wall time from the steady clock */
    usec believe_at; /* on the steady clock; NEVER while no step is in doubt */
};

void calendar_init(struct calendar *calendar, usec now, usec wall_time);
/* Never later than `wall_time`. */
usec calendar_read(struct calendar *calendar, usec now, usec wall_time);

#endif
