/* Knows which host a station wants, calls it, and decides what follows when it ends. */
#ifndef HOST_DIAL_H
#define HOST_DIAL_H

#include "host/route.h"
#include "io/backoff.h"
#include "io/loop.h"

/* What is known of a configured host that has been failing. */
struct redial {
    struct backoff backoff;
    usec at;
    usec trial; /* how long its next output is withheld, in case it dies again */
    bool told;
};

struct dial {
    struct console *console;
    struct relay *relay;
    struct route *route;
    struct timer *changed; /* is set off whenever the link has news */

    const struct host_config *called; /* in place of the configured one */
    struct redial redial;
    bool dropped;    /* the line has gone down, so output has nowhere to go */
    usec hang_up_by; /* while a dial-up line prints its last; NEVER once it has */
};

/* Finds the host that was called before a restart. */
void dial_restore(struct dial *dial, const struct config *config);
/* Stores which host may have the waiting input after a restart; NULL if none may. */
void dial_note_typed_for(struct dial *dial, const struct host_config *host);
/* NULL for the configured host. */
void dial_choose(struct dial *dial, const struct host_config *host);
const struct host_config *dial_wanted_host(const struct dial *dial);
void dial_host(struct dial *dial);
/* For a station with no link. Returns when to try again; 0 if there is no need. */
usec dial_advance(struct dial *dial, usec now);
/* The operator is there, and need not wait for a host that has been failing. */
void dial_hurry(struct dial *dial);
void dial_set_dropped(struct dial *dial, bool dropped);
/* The operator has gone, and the line is ready for the next. */
void dial_reset(struct dial *dial);
/* Leaves the choice of host as it is. */
void dial_hang_up(struct dial *dial);

#endif
