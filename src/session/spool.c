#include "session/spool.h"

#include "discipline/secrecy.h"

static struct spool_mark mark_of(const struct queue *queue)
{
    const struct message *head = queue->head;

    return (struct spool_mark){queue->last_id, head != NULL ? head->id : INT64_MAX,
                               head != NULL ? head->confirmed : 0};
}

bool spool_load(struct spool *spool, struct store *store, const char *owner,
                enum direction direction, struct queue *queue, struct error *error)
{
    const bool loaded = store_load_queue(store, owner, direction, queue, error);

    *spool = (struct spool){.queue = queue,
                            .owner = owner,
                            .direction = direction,
                            .stored = mark_of(queue),
                            .last_added = queue->last_id};
    return loaded;
}

static void add_after(struct spool *spool, int64_t known, bool only_messages,
                      struct batch *batch)
{
    for (const struct message *message = spool->queue->head; message != NULL;
         message = message->next) {
        if (message->id <= known ||
            (only_messages && message->origin != ORIGIN_MESSAGE))
            continue;
        struct queue scratch = {0};
        const struct message *storable = secrecy_storable(message, &scratch);

        if (storable != NULL) {
            batch_add_message(batch, spool->owner, spool->direction, storable);
            spool->last_added = message->id;
        }
        queue_free(&scratch);
    }
}

bool spool_has_head(const struct spool *spool)
{
    return spool->queue->head != NULL && spool->queue->head->id <= spool->last_added;
}

void spool_write(struct spool *spool, bool only_messages, struct batch *batch)
{
    const struct spool_mark now = mark_of(spool->queue);
    const struct spool_mark *stored = &spool->stored;
    const int64_t known = spool->has_gaps ? 0 : stored->last_id;

    if (spool->has_gaps)
        batch_trim_queue(batch, spool->owner, spool->direction, INT64_MAX, 0);
    else if (now.head_id != stored->head_id ||
             now.head_confirmed != stored->head_confirmed)
        batch_trim_queue(batch, spool->owner, spool->direction, now.head_id,
                         now.head_confirmed);

    if (now.last_id > known)
        add_after(spool, known, only_messages, batch);

    spool->writing = now;
    spool->writing_anew = spool->has_gaps;
    spool->has_gaps = false;
}

bool spool_is_awaited(const struct spool *spool, const struct message *message)
{
    return message->held && message->id <= spool->writing.last_id;
}

static bool was_awaited(const struct message *message, const void *spool)
{
    return spool_is_awaited(spool, message);
}

size_t spool_written(struct spool *spool, bool stored)
{
    size_t awaited = 0;

    if (spool->writing.last_id > spool->stored.last_id) {
        for (struct message *message = spool->queue->head; message != NULL;
             message = message->next) {
            if (was_awaited(message, spool)) {
                awaited++;
                message->held = !stored;
            }
        }
    }
    if (stored) {
        spool->stored = spool->writing;
    } else {
        queue_remove(spool->queue, was_awaited, spool);
        spool->has_gaps |= spool->writing_anew;
    }
    return awaited;
}

size_t spool_remove(struct spool *spool,
                    bool (*doomed)(const struct message *, const void *context),
                    const void *context)
{
    const size_t removed = queue_remove(spool->queue, doomed, context);

    spool->has_gaps |= removed > 0;
    return removed;
}
