/* Bytes and breaks that a port cannot take yet, in order. A zeroed outbox is empty. */
#ifndef TRANSPORT_OUTBOX_H
#define TRANSPORT_OUTBOX_H

#include <stdbool.h>

#include "util/buffer.h"
#include "util/usec.h"

/* A break, or else bytes. */
struct outbox_item {
    usec break_duration;
    bool begun;
    struct buffer bytes;
    struct outbox_item *next;
};

struct outbox {
    struct outbox_item *first;
    struct outbox_item *last;
};

void outbox_add_bytes(struct outbox *outbox, const uint8_t *bytes, size_t length);
void outbox_add_break(struct outbox *outbox, usec duration);
void outbox_remove_first(struct outbox *outbox);
void outbox_clear(struct outbox *outbox);

#endif
