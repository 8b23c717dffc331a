/* Deadlines in order of time. Every change takes logarithmic time. */
#ifndef UTIL_DEADLINES_H
#define UTIL_DEADLINES_H

#include <stdbool.h>
#include <stddef.h>

#include "util/usec.h"

/* Belongs to its user. Zeroed, it is not set. */
struct deadline {
    usec moment;
    size_t place;
};

/* Zeroed, it is empty. */
struct deadlines {
    struct deadline **heap; /* from place 1 */
    size_t count;
    size_t capacity;
};

void deadlines_free(struct deadlines *deadlines);
/* Adds or moves the item. NEVER takes it off. */
void deadlines_set(struct deadlines *deadlines, struct deadline *item, usec moment);
bool deadline_is_set(const struct deadline *item);
/* The earliest moment, or NEVER. */
usec deadlines_next(const struct deadlines *deadlines);
/* Takes off the earliest item that is due; NULL if none is. */
struct deadline *deadlines_take(struct deadlines *deadlines, usec now);

#endif
