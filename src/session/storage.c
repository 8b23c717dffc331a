#include "session/storage.h"

#include <stdlib.h>
#include <string.h>

#include "io/log.h"

static const char *const keys[VALUE_COUNT] = {
    [VALUE_DISABLED] = "disabled",
    [VALUE_CALLED] = "called",
    [VALUE_HOSTED_SINCE] = "hosted_since",
    [VALUE_TYPED_FOR] = "typed_for",
    [VALUE_SHOWN] = "form",
    [VALUE_SECRET] = "secret",
    [VALUE_MEMORY + MEMORY_SEQUENCE] = "sequence",
    [VALUE_MEMORY + MEMORY_SCREEN] = "screen",
};

static struct spool_mark mark_of(const struct queue *queue)
{
    const struct message *head = queue->head;

    return (struct spool_mark){queue->last_id, head != NULL ? head->id : INT64_MAX,
                               head != NULL ? head->confirmed : 0};
}

static bool load_queue(struct storage *storage, enum direction direction,
                       struct queue *queue, struct error *error)
{
    const bool loaded = store_load_queue(journal_store(storage->journal),
                                         storage->owner, direction, queue, error);

    storage->spools[direction] = (struct spool){
        .queue = queue, .stored = mark_of(queue), .last_added = queue->last_id};
    return loaded;
}

static void on_value(void *context, const char *key, int64_t value)
{
    struct storage *storage = context;

    for (size_t i = 0; i < VALUE_COUNT; i++)
        if (strcmp(key, keys[i]) == 0)
            storage->values[i] = value;
}

bool storage_load(struct storage *storage, const char *name, struct journal *journal,
                  struct journal_entry entry, struct queue *output, struct error *error)
{
    *storage = (struct storage){
        .owner = journal_owner("station", name), .journal = journal, .entry = entry};
    return load_queue(storage, DIRECTION_OUT, output, error) &&
           load_queue(storage, DIRECTION_IN, &storage->unread, error) &&
           store_load_values(journal_store(journal), storage->owner, on_value, storage,
                             error);
}

static void report_loss(const struct storage *storage, enum direction direction)
{
    size_t bytes = 0;

    for (const struct message *message = storage->spools[direction].queue->head;
         message != NULL; message = message->next)
        if (message->origin != ORIGIN_MESSAGE)
            bytes += message->length - message->confirmed;
    if (bytes > 0)
        log_warning("station %s: %zu bytes of %s are lost: a plain bridge does not "
                    "store them",
                    strchr(storage->owner, '/') + 1, bytes,
                    direction == DIRECTION_IN ? "unread input" : "queued output");
}

void storage_free(struct storage *storage)
{
    if (storage->only_messages) {
        report_loss(storage, DIRECTION_OUT);
        report_loss(storage, DIRECTION_IN);
    }
    journal_forget(&storage->entry);
    queue_free(storage->spools[DIRECTION_OUT].queue);
    queue_free(&storage->unread);
    free(storage->owner);
}

bool storage_is_current(const struct storage *storage)
{
    return !storage->entry.changed && !storage->entry.writing;
}

void storage_mark(struct storage *storage, enum urgency urgency)
{
    journal_mark(storage->journal, &storage->entry, urgency);
}

void storage_set(struct storage *storage, enum value which, int64_t value)
{
    if (storage->values[which] == value)
        return;
    storage->values[which] = value;
    storage->values_changed = true;
    storage_mark(storage, URGENCY_STATE);
}

void storage_note_traffic(struct storage *storage, enum direction direction)
{
    const struct spool *spool = &storage->spools[direction];
    const struct message *head = spool->queue->head;

    if (!storage->only_messages || (head != NULL && head->id <= spool->last_added))
        storage_mark(storage, URGENCY_TRAFFIC);
}

size_t storage_remove(struct storage *storage, enum direction direction,
                      bool (*doomed)(const struct message *, const void *context),
                      const void *context)
{
    struct spool *spool = &storage->spools[direction];
    const size_t removed = queue_remove(spool->queue, doomed, context);

    spool->has_gaps |= removed > 0;
    if (removed > 0)
        storage_mark(storage, URGENCY_STATE);
    return removed;
}

static bool is_same(const struct message *message, const void *other)
{
    return message == other;
}

void storage_finish_input(struct storage *storage, const struct message *message)
{
    if (message != storage->unread.head) {
        /* What the store never had leaves no gap there. */
        if (message->id > storage->spools[DIRECTION_IN].last_added)
            queue_remove(&storage->unread, is_same, message);
        else
            storage_remove(storage, DIRECTION_IN, is_same, message);
        return;
    }
    storage_note_traffic(storage, DIRECTION_IN);
    queue_remove_head(&storage->unread);
}

static void add_after(struct storage *storage, enum direction direction, int64_t known,
                      struct batch *batch)
{
    struct spool *spool = &storage->spools[direction];

    for (const struct message *message = spool->queue->head; message != NULL;
         message = message->next) {
        if (message->id <= known ||
            (storage->only_messages && message->origin != ORIGIN_MESSAGE))
            continue;
        struct queue scratch = {0};
        const struct message *storable = secrecy_storable(message, &scratch);

        if (storable != NULL) {
            batch_add_message(batch, storage->owner, direction, storable);
            spool->last_added = message->id;
        }
        queue_free(&scratch);
    }
}

static void write_queue(struct storage *storage, enum direction direction,
                        struct batch *batch)
{
    struct spool *spool = &storage->spools[direction];
    const struct spool_mark now = mark_of(spool->queue);
    const struct spool_mark *stored = &spool->stored;
    const int64_t known = spool->has_gaps ? 0 : stored->last_id;

    if (spool->has_gaps)
        batch_trim_queue(batch, storage->owner, direction, INT64_MAX, 0);
    else if (now.head_id != stored->head_id ||
             now.head_confirmed != stored->head_confirmed)
        batch_trim_queue(batch, storage->owner, direction, now.head_id,
                         now.head_confirmed);

    if (now.last_id > known)
        add_after(storage, direction, known, batch);

    spool->writing = now;
    spool->writing_anew = spool->has_gaps;
    spool->has_gaps = false;
}

void storage_write(struct storage *storage, struct batch *batch)
{
    write_queue(storage, DIRECTION_OUT, batch);
    write_queue(storage, DIRECTION_IN, batch);
    for (size_t i = 0; storage->values_changed && i < VALUE_COUNT; i++)
        batch_set_value(batch, storage->owner, keys[i], storage->values[i]);
    storage->values_changed = false;
}

static bool was_awaited(const struct message *message, const void *context)
{
    const struct spool *spool = context;

    return message->held && message->id <= spool->writing.last_id;
}

bool storage_awaits(const struct storage *storage, const struct message *message)
{
    return was_awaited(message, &storage->spools[DIRECTION_IN]);
}

static size_t settle_queue(struct spool *spool, bool stored)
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

void storage_written(struct storage *storage, bool stored, size_t settled[2])
{
    for (size_t i = 0; i < 2; i++)
        settled[i] = settle_queue(&storage->spools[i], stored);
    storage->values_changed |= !stored;
}
