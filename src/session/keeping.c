/* What a session keeps in the store, and what follows from each commit. */
#include <string.h>

#include "session/private.h"

static const char *const memory_keys[MEMORY_KINDS] = {
    [MEMORY_SEQUENCE] = "sequence",
    [MEMORY_SCREEN] = "screen",
};

void keeping_mark(struct session *session, enum urgency urgency)
{
    journal_mark(session->journal, &session->entry, urgency);
}

void keeping_note_traffic(struct session *session, const struct spool *spool)
{
    if (!session->is_bridge || spool_has_head(spool))
        keeping_mark(session, URGENCY_TRAFFIC);
}

void keeping_note_memory(struct session *session)
{
    if (memcmp(session->memory, session->station.memory, sizeof session->memory) == 0)
        return;
    memcpy(session->memory, session->station.memory, sizeof session->memory);
    session->values_changed = true;
    keeping_mark(session, URGENCY_TRAFFIC);
}

static void write_values(const struct session *session, struct batch *batch)
{
    batch_set_value(batch, session->owner, "disabled", session->station.disabled);
    batch_set_value(batch, session->owner, "called", session->hosting.called);
    batch_set_value(batch, session->owner, "hosted_since", session->hosting.since);
    batch_set_value(batch, session->owner, "form", session->shown);
    for (size_t i = 0; i < MEMORY_KINDS; i++)
        batch_set_value(batch, session->owner, memory_keys[i], session->memory[i]);
}

void keeping_note_delivery(struct session *session, const struct message *message)
{
    struct station *station = &session->station;

    keeping_note_traffic(session, &session->output_spool);
    /* A secret is never stored, and a store in trouble must not stop the output. */
    if (!station->awaits_record || message->secret ||
        journal_is_behind(session->journal))
        return;
    station->unrecorded = true;
    keeping_mark(session,
                 queue_can_take(&station->output) ? URGENCY_AWAITED : URGENCY_TRAFFIC);
}

static void release_output(void *context)
{
    struct session *session = context;

    if (!session->station.unrecorded)
        return;
    session->station.unrecorded = session->recording = false;
    session_wake(session);
}

static void write_session(void *context, struct batch *batch)
{
    struct session *session = context;

    spool_write(&session->output_spool, session->is_bridge, batch);
    spool_write(&session->unread_spool, session->is_bridge, batch);
    recorder_write(&session->recorder, session->owner, batch);
    if (session->values_changed)
        write_values(session, batch);
    session->values_changed = false;
    session->recording = session->station.unrecorded;
}

static void show_block(struct session *session, const struct message *message)
{
    struct buffer words = {0};

    forms_describe_input(session, message->origin, message->text, message->length,
                         &words);
    peers_show_watchers(session, DIRECTION_IN, buffer_text(&words), words.length);
    buffer_free(&words);
}

static void show_blocks(struct session *session)
{
    const struct spool *spool = &session->unread_spool;

    if (LIST_EMPTY(&session->watchers) && session->attached == NULL)
        return;
    for (const struct message *message = session->unread.head;
         message != NULL && message->id <= spool->writing.last_id;
         message = message->next)
        if (message->held && (!message->secret || message->origin == ORIGIN_RECORD))
            show_block(session, message);
}

static void session_written(void *context, const char *failure)
{
    struct session *session = context;
    const bool stored = failure == NULL;

    if (stored)
        show_blocks(session);
    const size_t messages = spool_written(&session->output_spool, stored);
    const size_t blocks = spool_written(&session->unread_spool, stored);
    recorder_written(&session->recorder, stored);
    session->values_changed |= !stored;
    if (session->recording || !stored)
        release_output(session);
    if (messages + blocks == 0)
        return;

    for (size_t i = 0; i < blocks; i++)
        station_settle(&session->station, stored);
    if (session->config == NULL)
        return;
    forms_settle(session, failure);
    peers_show_unread(session);
    peers_offer_room(session);
    session_announce(session);
    session_wake(session);
}

static void on_value(void *context, const char *key, int64_t value)
{
    struct session *session = context;

    if (strcmp(key, "disabled") == 0)
        session->station.disabled = value != 0;
    if (strcmp(key, "called") == 0)
        session->hosting.called = value;
    if (strcmp(key, "hosted_since") == 0)
        session->hosting.since = value;
    if (strcmp(key, "form") == 0)
        session->shown = (enum shown)value;
    for (size_t i = 0; i < MEMORY_KINDS; i++)
        if (strcmp(key, memory_keys[i]) == 0)
            session->station.memory[i] = session->memory[i] = value;
}

bool keeping_load(struct session *session, struct error *error)
{
    struct store *store = journal_store(session->journal);

    session->entry = (struct journal_entry){.write = write_session,
                                            .written = session_written,
                                            .overdue = release_output,
                                            .context = session};
    return spool_load(&session->output_spool, store, session->owner, DIRECTION_OUT,
                      &session->station.output, error) &&
           spool_load(&session->unread_spool, store, session->owner, DIRECTION_IN,
                      &session->unread, error) &&
           store_load_values(store, session->owner, on_value, session, error);
}
