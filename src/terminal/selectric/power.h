/*
 * A terminal's power switch, as its DTR shows it (A27-3002, "Data Set Cable
 * Interface"). A cable that lacks the wire shows nothing, and so only changes count.
 */
#ifndef TERMINAL_SELECTRIC_POWER_H
#define TERMINAL_SELECTRIC_POWER_H

#include <stdbool.h>

#include "util/usec.h"

/* The longest that a terminal takes to reset its circuits. */
#define POWER_WARM_UP (3090 * MILLISECOND)

enum power_change {
    POWER_SAME,
    POWER_OFF,
    POWER_ON,
    POWER_CYCLED, /* on, though it was not seen to go off */
};

struct power {
    usec known_at; /* until then a port may be giving its first report */
    unsigned signals;
    bool off;
};

void power_init(struct power *power, usec now);
enum power_change power_follow(struct power *power, unsigned signals, usec now);

#endif
