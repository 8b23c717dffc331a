/*
 * A poll's answer does not say which poll it answers. After one that comes late or
 * twice, a host that calls again at once would stay one answer behind for ever. So the
 * line is left quiet for a guard time, and whatever is still on its way arrives
 * unasked.
 */
#ifndef DISCIPLINE_GUARD_TIME_H
#define DISCIPLINE_GUARD_TIME_H

#include "discipline/scheduler.h"

/* How likely it is that an earlier call's answer is yet to come. */
enum doubt {
    DOUBT_NONE,
    DOUBT_SLIGHT, /* a station that was silent already has missed a short probe */
    DOUBT_GRAVE,
};

struct guard_time {
    usec length;
    usec began;
    usec until; /* no call is to begin before this */
    /* Set where a message bears its sender's whole address, and so cannot be credited
     * to another station however late it comes. */
    bool may_be_brief;
    enum doubt doubt;
};

/* A line begins with a guard time. `quickest` is as for scheduler_new. */
void guard_time_init(struct guard_time *guard, const struct poll_options *options,
                     usec quickest, usec now);
/* Something made no sense. A guard time has its full length at most, so babble cannot
 * stop a line. */
void guard_time_begin(struct guard_time *guard, usec now);
/* Ends every job. A guard time follows the first answer after a silence, and now and
 * then any other. If it may be brief and the doubt is not grave, it lasts only until a
 * live station would have answered. */
void guard_time_after_job(struct guard_time *guard, const struct scheduler *scheduler,
                          enum outcome outcome, usec now);

#endif
