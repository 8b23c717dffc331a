#include "transport/outbox.h"

#include <stdlib.h>

#include "util/alloc.h"

static struct outbox_item *append(struct outbox *outbox)
{
    struct outbox_item *item = xcalloc(1, sizeof *item);

    if (outbox->first == NULL)
        outbox->first = item;
    else
        outbox->last->next = item;
    outbox->last = item;
    return item;
}

void outbox_add_bytes(struct outbox *outbox, const uint8_t *bytes, size_t length)
{
    if (outbox->first == NULL || outbox->last->break_duration > 0)
        append(outbox);
    buffer_add(&outbox->last->bytes, bytes, length);
}

void outbox_add_break(struct outbox *outbox, usec duration)
{
    append(outbox)->break_duration = duration;
}

void outbox_remove_first(struct outbox *outbox)
{
    struct outbox_item *first = outbox->first;

    outbox->first = first->next;
    buffer_free(&first->bytes);
    free(first);
}

void outbox_clear(struct outbox *outbox)
{
    while (outbox->first != NULL)
        outbox_remove_first(outbox);
}
