#include "terminal/selectric/power.h"

#define FIRST_REPORT (2 * SECOND)

void power_init(struct power *power, usec now)
{
    *power = (struct power){.known_at = now + FIRST_REPORT};
}

enum power_change power_follow(struct power *power, unsigned signals, usec now)
{
    const struct power before = *power;

    if (signals == before.signals)
        return POWER_SAME;
    power->signals = signals;
    power->off = (before.signals & ~signals) != 0;
    if (power->off)
        return POWER_OFF;
    if (before.off)
        return POWER_ON;
    return before.signals == 0 && now >= power->known_at ? POWER_CYCLED : POWER_SAME;
}
