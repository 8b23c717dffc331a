#include "store/calendar.h"

#define HARMLESS_STEP MINUTE
#define DOUBT_LASTS DAY

void calendar_init(struct calendar *calendar, usec now, usec wall_time)
{
    *calendar = (struct calendar){.offset = wall_time - now, .believe_at = NEVER};
}

usec calendar_read(struct calendar *calendar, usec now, usec wall_time)
{
    const usec step = wall_time - (now + calendar->offset);

    if (step <= HARMLESS_STEP || now >= calendar->believe_at)
        calendar_init(calendar, now, wall_time);
    else
        calendar->believe_at = usec_earlier(calendar->believe_at, now + DOUBT_LASTS);
    return now + calendar->offset;
}
