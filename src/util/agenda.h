/* Deadlines in order of time. Every change takes logarithmic time. */
#ifndef UTIL_AGENDA_H
#define UTIL_AGENDA_H

#include <stdbool.h>
#include <stddef.h>

#include "util/usec.h"

/* Belongs to its user. Zeroed, it is on no agenda. */
struct agenda_item {
    usec moment;
    size_t place;
};

/* Zeroed, it is empty. */
struct agenda {
    struct agenda_item **heap; /* from place 1 */
    size_t count;
    size_t capacity;
};

void agenda_free(struct agenda *agenda);
/* Adds or moves the item. NEVER takes it off. */
void agenda_set(struct agenda *agenda, struct agenda_item *item, usec moment);
bool agenda_item_is_set(const struct agenda_item *item);
/* The earliest moment, or NEVER. */
usec agenda_next(const struct agenda *agenda);
/* Takes off the earliest item that is due; NULL if none is. */
struct agenda_item *agenda_take(struct agenda *agenda, usec now);

#endif
