#include "store/expiry_clock.h"

#define HARMLESS_STEP MINUTE
#define DOUBT_LASTS DAY

void expiry_clock_init(struct expiry_clock *expiry, usec now, usec wall_time)
{
    *expiry = (struct expiry_clock){.offset = wall_time - now, .believe_at = NEVER};
}

usec expiry_clock_read(struct expiry_clock *expiry, usec now, usec wall_time)
{
    const usec step = wall_time - (now + expiry->offset);

    if (step <= HARMLESS_STEP || now >= expiry->believe_at)
        expiry_clock_init(expiry, now, wall_time);
    else
        expiry->believe_at = usec_earlier(expiry->believe_at, now + DOUBT_LASTS);
    return now + expiry->offset;
}
