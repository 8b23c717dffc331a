#include "session/transit.h"

/* Here the queue's cursor means only that readers have all that stands before it. */

struct arrival {
    enum reader reader;
    uint64_t acknowledged;
};

struct message *transit_next(const struct storage *storage, int64_t after)
{
    struct message *message = storage->unread.cursor;

    while (message != NULL && (message->reader != READER_NONE || message->id <= after))
        message = message->next;
    return message != NULL && !message->held ? message : NULL;
}

void transit_begin(struct storage *storage, struct message *message, enum reader reader,
                   uint64_t receipt)
{
    struct queue *unread = &storage->unread;

    message->reader = (uint8_t)reader;
    message->receipt = receipt;
    while (unread->cursor != NULL && unread->cursor->reader != READER_NONE)
        unread->cursor = unread->cursor->next;
}

static bool has_arrived(const struct message *message, const void *context)
{
    const struct arrival *arrival = context;

    return message->reader == arrival->reader &&
           message->receipt <= arrival->acknowledged;
}

void transit_confirm(struct storage *storage, enum reader reader, uint64_t acknowledged)
{
    const struct arrival arrival = {reader, acknowledged};
    const struct message *head;

    while ((head = storage->unread.head) != NULL && has_arrived(head, &arrival))
        storage_finish_input(storage, head);
    /* Only a host reads past what waits for another. */
    if (reader == READER_HOST && head != NULL && head->reader != READER_HOST)
        storage_remove(storage, DIRECTION_IN, has_arrived, &arrival);
}

int64_t transit_rewind(struct storage *storage, enum reader reader)
{
    struct queue *unread = &storage->unread;
    int64_t last = 0;

    for (struct message *message = unread->head; message; message = message->next) {
        if (message->reader == reader) {
            message->reader = READER_NONE;
            last = message->id;
        }
    }
    unread->cursor = unread->head;
    return last;
}
