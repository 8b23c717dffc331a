#include "discipline/lull.h"

enum {
    SPACING = 30 /* routine lulls are so many times the full length apart */
};

void lull_init(struct lull *lull, const struct poll_options *options, usec quickest,
               usec now)
{
    const usec length = usec_earlier(quickest, options->retry.timeout);

    *lull = (struct lull){.length = length, .began = now, .until = now + length};
}

static void rest(struct lull *lull, usec length, usec now)
{
    if (now >= lull->until)
        lull->began = now;
    lull->until =
        usec_later(lull->until, lull->began + usec_earlier(length, lull->length));
}

void lull_begin(struct lull *lull, usec now)
{
    rest(lull, lull->length, now);
}

void lull_after_job(struct lull *lull, const struct scheduler *scheduler,
                    enum outcome outcome, usec now)
{
    if (outcome == OUTCOME_SILENT) {
        const bool slight =
            lull->doubt != DOUBT_GRAVE && scheduler_was_hasty(scheduler);

        lull->doubt = slight ? DOUBT_SLIGHT : DOUBT_GRAVE;
        return;
    }
    const bool is_brief = lull->may_be_brief && lull->doubt != DOUBT_GRAVE;

    if (lull->doubt != DOUBT_NONE || now - lull->until >= SPACING * lull->length)
        rest(lull, is_brief ? scheduler_longest_poll(scheduler) : lull->length, now);
    lull->doubt = DOUBT_NONE;
}
