#include "util/agenda.h"

#include <stdlib.h>

#include "util/alloc.h"

enum {
    FIRST_CAPACITY = 16
};

void agenda_free(struct agenda *agenda)
{
    for (size_t place = 1; place <= agenda->count; place++)
        agenda->heap[place]->place = 0;
    free(agenda->heap);
    *agenda = (struct agenda){0};
}

static void put(struct agenda *agenda, struct agenda_item *item, size_t place)
{
    agenda->heap[place] = item;
    item->place = place;
}

/* Fills the hole at `place`, first moving it up or down to where the item belongs. */
static void settle(struct agenda *agenda, struct agenda_item *item, size_t place)
{
    struct agenda_item **heap = agenda->heap;

    for (; place > 1 && heap[place / 2]->moment > item->moment; place /= 2)
        put(agenda, heap[place / 2], place);
    for (size_t child; (child = 2 * place) <= agenda->count; place = child) {
        if (child < agenda->count && heap[child + 1]->moment < heap[child]->moment)
            child++;
        if (heap[child]->moment >= item->moment)
            break;
        put(agenda, heap[child], place);
    }
    put(agenda, item, place);
}

static size_t add_place(struct agenda *agenda)
{
    if (++agenda->count >= agenda->capacity) {
        agenda->capacity = GREATER(2 * agenda->capacity, FIRST_CAPACITY);
        agenda->heap =
            xrealloc(agenda->heap, agenda->capacity, sizeof(struct agenda_item *));
    }
    return agenda->count;
}

void agenda_set(struct agenda *agenda, struct agenda_item *item, usec moment)
{
    item->moment = moment;
    if (moment != NEVER) {
        settle(agenda, item, item->place != 0 ? item->place : add_place(agenda));
    } else if (item->place != 0) {
        struct agenda_item *last = agenda->heap[agenda->count--];

        if (last != item)
            settle(agenda, last, item->place);
        item->place = 0;
    }
}

bool agenda_item_is_set(const struct agenda_item *item)
{
    return item->place != 0;
}

usec agenda_next(const struct agenda *agenda)
{
    return agenda->count > 0 ? agenda->heap[1]->moment : NEVER;
}

struct agenda_item *agenda_take(struct agenda *agenda, usec now)
{
    if (agenda->count == 0 || agenda_next(agenda) > now)
        return NULL;
    struct agenda_item *first = agenda->heap[1];

    agenda_set(agenda, first, NEVER);
    return first;
}
