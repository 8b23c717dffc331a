#include "util/deadlines.h"

#include <stdlib.h>

#include "util/alloc.h"

enum {
    FIRST_CAPACITY = 16
};

void deadlines_free(struct deadlines *deadlines)
{
    for (size_t place = 1; place <= deadlines->count; place++)
        deadlines->heap[place]->place = 0;
    free(deadlines->heap);
    *deadlines = (struct deadlines){0};
}

static void put(struct deadlines *deadlines, struct deadline *item, size_t place)
{
    deadlines->heap[place] = item;
    item->place = place;
}

/* Fills the hole at `place`, first moving it up or down to where the item belongs. */
static void settle(struct deadlines *deadlines, struct deadline *item, size_t place)
{
    struct deadline **heap = deadlines->heap;

    for (; place > 1 && heap[place / 2]->moment > item->moment; place /= 2)
        put(deadlines, heap[place / 2], place);
    for (size_t child; (child = 2 * place) <= deadlines->count; place = child) {
        if (child < deadlines->count && heap[child + 1]->moment < heap[child]->moment)
            child++;
        if (heap[child]->moment >= item->moment)
            break;
        put(deadlines, heap[child], place);
    }
    put(deadlines, item, place);
}

static size_t add_place(struct deadlines *deadlines)
{
    if (++deadlines->count >= deadlines->capacity) {
        deadlines->capacity = GREATER(2 * deadlines->capacity, FIRST_CAPACITY);
        deadlines->heap =
            xrealloc(deadlines->heap, deadlines->capacity, sizeof(struct deadline *));
    }
    return deadlines->count;
}

void deadlines_set(struct deadlines *deadlines, struct deadline *item, usec moment)
{
    item->moment = moment;
    if (moment != NEVER) {
        settle(deadlines, item, item->place != 0 ? item->place : add_place(deadlines));
    } else if (item->place != 0) {
        struct deadline *last = deadlines->heap[deadlines->count--];

        if (last != item)
            settle(deadlines, last, item->place);
        item->place = 0;
    }
}

bool deadline_is_set(const struct deadline *item)
{
    return item->place != 0;
}

usec deadlines_next(const struct deadlines *deadlines)
{
    return deadlines->count > 0 ? deadlines->heap[1]->moment : NEVER;
}

struct deadline *deadlines_take(struct deadlines *deadlines, usec now)
{
    if (deadlines->count == 0 || deadlines_next(deadlines) > now)
        return NULL;
    struct deadline *first = deadlines->heap[1];

    deadlines_set(deadlines, first, NEVER);
    return first;
}
