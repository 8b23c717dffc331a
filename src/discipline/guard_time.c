#include "discipline/guard_time.h"

enum {
    SPACING = 30 /* routine guard times are so many times the full length apart */
};

void guard_time_init(struct guard_time *guard, const struct poll_options *options,
                     usec quickest, usec now)
{
    const usec length = usec_earlier(quickest, options->retry.timeout);

    *guard = (struct guard_time){.length = length, .began = now, .until = now + length};
}

static void rest(struct guard_time *guard, usec length, usec now)
{
    if (now >= guard->until)
        guard->began = now;
    guard->until =
        usec_later(guard->until, guard->began + usec_earlier(length, guard->length));
}

void guard_time_begin(struct guard_time *guard, usec now)
{
    rest(guard, guard->length, now);
}

void guard_time_after_job(struct guard_time *guard, const struct scheduler *scheduler,
                          enum outcome outcome, usec now)
{
    if (outcome == OUTCOME_SILENT) {
        const bool slight =
            guard->doubt != DOUBT_GRAVE && scheduler_was_short_probe(scheduler);

        guard->doubt = slight ? DOUBT_SLIGHT : DOUBT_GRAVE;
        return;
    }
    const bool is_brief = guard->may_be_brief && guard->doubt != DOUBT_GRAVE;

    if (guard->doubt != DOUBT_NONE || now - guard->until >= SPACING * guard->length)
        rest(guard, is_brief ? scheduler_longest_poll(scheduler) : guard->length, now);
    guard->doubt = DOUBT_NONE;
}
