#include "util/queue.h"

#include <assert.h>
#include <stdlib.h>
#include <string.h>

#include "util/alloc.h"

struct message *queue_add(struct queue *queue, enum origin origin, const char *text,
                          size_t length)
{
    struct message *message = xcheck(malloc(sizeof *message + length));

    assert(length > 0);
    *message =
        (struct message){.id = ++queue->last_id, .origin = origin, .length = length};
    memcpy(message->text, text, length);

    *(queue->tail != NULL ? &queue->tail->next : &queue->head) = message;
    queue->tail = message;
    if (queue->cursor == NULL)
        queue->cursor = message;
    if (queue->unsent == NULL)
        queue->unsent = message;
    queue->bytes += length;
    queue->count++;
    return message;
}

bool queue_reaches(const struct queue *queue, size_t limit)
{
    return queue->bytes - queue->in_transit >= limit || queue->count >= limit / 8;
}

bool queue_can_take(const struct queue *queue)
{
    return queue->cursor != NULL && !queue->cursor->held;
}

const char *queue_peek(const struct queue *queue, size_t *length)
{
    *length = 0;
    if (!queue_can_take(queue))
        return NULL;
    *length = queue->cursor->length - queue->cursor->taken;
    return queue->cursor->text + queue->cursor->taken;
}

void queue_take(struct queue *queue, size_t length)
{
    struct message *message = queue->cursor;

    assert(length <= message->length - message->taken);
    message->taken += length;
    if (message->taken == message->length)
        queue->cursor = message->next;
}

static size_t dispatched(const struct message *message)
{
    return message->confirmed + message->in_transit;
}

bool queue_has_taken(const struct queue *queue)
{
    return queue->unsent != NULL && queue->unsent->taken > dispatched(queue->unsent);
}

void queue_rewind(struct queue *queue)
{
    for (struct message *message = queue->unsent;
         message != NULL && message->taken > dispatched(message);
         message = message->next)
        message->taken = dispatched(message);
    queue->cursor = queue->unsent;
}

struct queue_place queue_dispatch(struct queue *queue)
{
    struct queue_place end = {0};

    while (queue_has_taken(queue)) {
        struct message *message = queue->unsent;
        const size_t length = message->taken - dispatched(message);

        message->in_transit += length;
        queue->in_transit += length;
        end = (struct queue_place){message->id, message->taken};
        if (message->taken == message->length)
            queue->unsent = message->next;
    }
    return end;
}

void queue_arrive(struct queue *queue, struct queue_place end,
                  void (*arrived)(void *context, const char *text, size_t length),
                  void *context)
{
    while (queue->in_transit > 0 && queue->head->id <= end.id) {
        struct message *message = queue->head;
        const size_t length = message->id < end.id ? message->in_transit
                                                   : end.offset - message->confirmed;

        if (arrived != NULL)
            arrived(context, message->text + message->confirmed, length);
        queue->bytes -= length;
        queue->in_transit -= length;
        message->in_transit -= length;
        message->confirmed += length;
        if (message->confirmed < message->length)
            break;
        queue->head = message->next;
        queue->count--;
        free(message);
    }
    if (queue->head == NULL)
        queue->tail = NULL;
}

void queue_recall(struct queue *queue)
{
    for (struct message *message = queue->head; queue->in_transit > 0;
         message = message->next) {
        queue->in_transit -= message->in_transit;
        message->in_transit = 0;
    }
    queue->unsent = queue->head;
    queue_rewind(queue);
}

void queue_confirm(struct queue *queue,
                   void (*arrived)(void *context, const char *text, size_t length),
                   void *context)
{
    queue_dispatch(queue);
    queue_arrive(queue, (struct queue_place){.id = INT64_MAX}, arrived, context);
}

void queue_remove_head(struct queue *queue)
{
    struct message *message = queue->head;

    queue->head = message->next;
    if (queue->cursor == message)
        queue->cursor = message->next;
    if (queue->unsent == message)
        queue->unsent = message->next;
    if (queue->tail == message)
        queue->tail = NULL;
    queue->bytes -= message->length - message->confirmed;
    queue->count--;
    free(message);
}

size_t queue_remove(struct queue *queue,
                    bool (*doomed)(const struct message *, const void *context),
                    const void *context)
{
    size_t removed = 0;

    queue->tail = NULL;
    for (struct message **link = &queue->head; *link != NULL;) {
        struct message *message = *link;

        if (!doomed(message, context)) {
            queue->tail = message;
            link = &message->next;
            continue;
        }
        if (queue->cursor == message)
            queue->cursor = message->next;
        if (queue->unsent == message)
            queue->unsent = message->next;
        queue->in_transit -= message->in_transit;
        removed += message->length - message->confirmed;
        *link = message->next;
        queue->count--;
        free(message);
    }
    queue->bytes -= removed;
    return removed;
}

void queue_free(struct queue *queue)
{
    while (queue->head != NULL) {
        struct message *next = queue->head->next;

        free(queue->head);
        queue->head = next;
    }
    *queue = (struct queue){0};
}
