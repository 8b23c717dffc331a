/* How long each address must wait after its failed logins. Time is an argument. */
#ifndef ACCESS_PENALTY_H
#define ACCESS_PENALTY_H

#include <stddef.h>

#include "io/network.h"
#include "util/usec.h"

#define PENALTY_MEMORY (10 * MINUTE)

enum {
    PENALTY_DOUBLINGS = 4,
    /* When all are taken, the one that ended longest ago gives way. */
    PENALTY_ADDRESSES = 1024,
};

struct penalty {
    struct network address;
    int doublings;
    usec ends;
};

/* Zeroed, it holds none. */
struct penalties {
    struct penalty all[PENALTY_ADDRESSES];
    size_t count;
};

/* The moment from which the address may try again. */
usec penalty_ends(const struct penalties *penalties, const struct network *address);
/* Counts a failure, and returns the new end. The first one costs `delay`. */
usec penalty_add(struct penalties *penalties, const struct network *address, usec delay,
                 usec now);

#endif
