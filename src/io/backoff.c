#include "io/backoff.h"

#define SHORTEST (100 * MILLISECOND)
#define LONGEST (5 * SECOND)

usec backoff_next(struct backoff *backoff, usec lasted)
{
    if (backoff->delay == 0 || lasted >= LONGEST)
        backoff->delay = SHORTEST;
    else
        backoff->delay = usec_earlier(2 * backoff->delay, LONGEST);
    return backoff->delay;
}
