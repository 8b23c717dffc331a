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
    queue->bytes += length;
    queue->count++;
    return message;
}

bool queue_reaches(const struct queue *queue, size_t limit)
{
    return queue->bytes >= limit || queue->count >= limit / 8;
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

bool queue_has_taken(const struct queue *queue)
{
    return queue->head != NULL && queue->head->taken > queue->head->confirmed;
}

void queue_rewind(struct queue *queue)
{
    for (struct message *message = queue->head;
         message != NULL && message->taken > message->confirmed;
         message = message->next)
        message->taken = message->confirmed;
    queue->cursor = queue->head;
}

void queue_confirm(struct queue *queue,
                   void (*arrived)(void *context, const char *text, size_t length),
                   void *context)
{
    while (queue_has_taken(queue)) {
        struct message *message = queue->head;
        const size_t length = message->taken - message->confirmed;

        if (arrived != NULL)
            arrived(context, message->text + message->confirmed, length);
        queue->bytes -= length;
        message->confirmed = message->taken;
        if (message->confirmed < message->length)
            break;
        queue->head = message->next;
        queue->count--;
        free(message);
    }
    if (queue->head == NULL)
        queue->tail = NULL;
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
