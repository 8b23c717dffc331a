#include "discipline/lull.h"

enum {
    SPACING = 30 /* routine lulls take one part in so many of the line's time */
};

void lull_init(struct lull *lull, const struct poll_options *options, usec quickest,
               usec now)
{
    const usec length = usec_earlier(quickest, options->retry.timeout);

    *lull = (struct lull){.length = length, .until = now + length};
}

void lull_begin(struct lull *lull, usec now)
{
    if (now >= lull->until)
        lull->until = now + lull->length;
}

void lull_after_job(struct lull *lull, enum outcome outcome, usec now)
{
    const bool answered = outcome != OUTCOME_SILENT;

    if (answered && (lull->in_doubt || now - lull->until >= SPACING * lull->length))
        lull_begin(lull, now);
    lull->in_doubt = !answered;
}
