/*
 * A poll's answer does not say which poll it answers. After one that comes late or
 * twice, a host that calls again at once would stay one answer behind for ever. So the
 * line is left quiet for a moment, and whatever is still on its way arrives unasked.
 */
#ifndef DISCIPLINE_LULL_H
#define DISCIPLINE_LULL_H

#include "discipline/scheduler.h"

struct lull {
    usec length;
    usec until;    /* no call is to begin before this */
    bool in_doubt; /* the last call's answer may yet come */
};

/* A line begins with a lull. `quickest` is as for scheduler_new. */
void lull_init(struct lull *lull, const struct poll_options *options, usec quickest,
               usec now);
/* Something made no sense. A lull is never prolonged, so babble cannot stop a line. */
void lull_begin(struct lull *lull, usec now);
/* Ends every job. A lull follows the first answer after a silence, and now and then
 * any other. */
void lull_after_job(struct lull *lull, enum outcome outcome, usec now);

#endif
