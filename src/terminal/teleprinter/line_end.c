#include "terminal/teleprinter/line_end.h"

/* A return that comes later than this answers a new prompt. */
#define SLOWEST_KEY (3 * SECOND)
/* The same, for a host, where nobody has to move the paper by hand. */
#define QUICK_KEY (750 * MILLISECOND)

enum {
    MANY = 3
};

bool line_end_continues(struct line_end *end, uint32_t key, usec now)
{
    const struct line_end was = *end;
    const bool soon =
        now - was.key_at <= (was.for_host && !was.may_double ? QUICK_KEY : SLOWEST_KEY);
    const bool is_late = was.for_host && was.returns == 1 && !soon;

    end->key_at = now;
    end->returns = 0;
    end->fed = key == '\n' && (was.returns == 0 || is_late);
    if (key != '\r') {
        if (was.returns > 0)
            end->doubled = key == '\n' && was.returns > 1;
        return key == '\n' && !end->fed;
    }
    if (was.fed && soon)
        return true;
    /* An operator who doubled the last return will double this one, however slowly. */
    const bool repeats = (was.returns > 0 && was.may_double && soon) ||
                         (was.returns == 1 && was.doubled);

    end->returns = was.returns + (was.returns < MANY);
    return repeats;
}
