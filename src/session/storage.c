#include "session/storage.h"

#include <stdlib.h>
#include <string.h>

static const char *const keys[VALUE_COUNT] = {
    [VALUE_DISABLED] = "disabled",
    [VALUE_CALLED] = "called",
    [VALUE_HOSTED_SINCE] = "hosted_since",
    [VALUE_SHOWN] = "form",
    [VALUE_MEMORY + MEMORY_SEQUENCE] = "sequence",
    [VALUE_MEMORY + MEMORY_SCREEN] = "screen",
};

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
    struct store *store = journal_store(journal);
    char *owner = journal_owner("station", name);

    *storage = (struct storage){.owner = owner, .journal = journal, .entry = entry};
    return spool_load(&storage->spools[DIRECTION_OUT], store, owner, DIRECTION_OUT,
                      output, error) &&
           spool_load(&storage->spools[DIRECTION_IN], store, owner, DIRECTION_IN,
                      &storage->unread, error) &&
           store_load_values(store, owner, on_value, storage, error);
}

void storage_free(struct storage *storage)
{
    journal_forget(&storage->entry);
    recorder_free(&storage->recorder);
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
    storage_mark(storage, URGENCY_TRAFFIC);
}

void storage_note_traffic(struct storage *storage, enum direction direction)
{
    if (!storage->only_messages || spool_has_head(&storage->spools[direction]))
        storage_mark(storage, URGENCY_TRAFFIC);
}

size_t storage_remove(struct storage *storage, enum direction direction,
                      bool (*doomed)(const struct message *, const void *context),
                      const void *context)
{
    const size_t removed = spool_remove(&storage->spools[direction], doomed, context);

    if (removed > 0)
        storage_mark(storage, URGENCY_TRAFFIC);
    return removed;
}

static bool is_same(const struct message *message, const void *other)
{
    return message == other;
}

void storage_finish_input(struct storage *storage, const struct message *message)
{
    if (message != storage->unread.head) {
        storage_remove(storage, DIRECTION_IN, is_same, message);
        return;
    }
    storage_note_traffic(storage, DIRECTION_IN);
    queue_take(&storage->unread, message->length - message->taken);
    queue_confirm(&storage->unread, NULL, NULL);
}

void storage_write(struct storage *storage, struct batch *batch)
{
    spool_write(&storage->spools[DIRECTION_OUT], storage->only_messages, batch);
    spool_write(&storage->spools[DIRECTION_IN], storage->only_messages, batch);
    recorder_write(&storage->recorder, storage->owner, batch);
    for (size_t i = 0; storage->values_changed && i < VALUE_COUNT; i++)
        batch_set_value(batch, storage->owner, keys[i], storage->values[i]);
    storage->values_changed = false;
}

void storage_written(struct storage *storage, bool stored, size_t settled[2])
{
    for (size_t i = 0; i < 2; i++)
        settled[i] = spool_written(&storage->spools[i], stored);
    recorder_written(&storage->recorder, stored);
    storage->values_changed |= !stored;
}
