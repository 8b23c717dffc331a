/*
 * A 3270's records in a session. They mean nothing to the next connection and may hold
 * passwords, so they are never stored; only their readable text is.
 */
#include "session/private.h"
#include "terminal/ibm3270/display.h"
#include "util/alloc.h"

void records_open(struct session *session)
{
    const struct profile profile =
        config_profile(&session->line->settings, &session->config->settings);

    if (!profile.has_records)
        return;
    session->fields = xcalloc(1, sizeof *session->fields);
    ibm3270_fields_init(session->fields, profile.rows, profile.columns);
}

void records_forget_screen(struct session *session)
{
    if (session->fields != NULL)
        ibm3270_fields_erase(session->fields);
    session->knows_fields = false;
}

static bool is_record(const struct message *message, const void *context)
{
    (void)context;
    return message->origin == ORIGIN_RECORD;
}

void session_drop_records(struct session *session)
{
    if (session_discard(session, is_record) == 0)
        return;
    records_forget_screen(session);
    peers_offer_room(session);
}

/* A record at the head of the output may be partly on the screen already. */
static bool is_unsure(const struct session *session)
{
    const struct message *head = session->station.output.head;

    return (head != NULL && head->origin == ORIGIN_RECORD) ||
           (!session->knows_fields &&
            ibm3270_remembers_host(session->station.memory[MEMORY_SCREEN]));
}

bool records_may_hide(const struct session *session)
{
    return session->fields != NULL &&
           (is_unsure(session) || ibm3270_fields_hide_any(session->fields));
}

void records_note_delivery(struct session *session, const struct message *message)
{
    struct buffer words = {0};

    if (message->origin != ORIGIN_RECORD) {
        records_forget_screen(session);
        return;
    }
    ibm3270_fields_output(session->fields, (const uint8_t *)message->text,
                          message->length, &words);
    session->knows_fields = true;
    witness_output(session, ORIGIN_HOST, buffer_text(&words), words.length);
    buffer_free(&words);
}

void records_describe_input(const struct session *session, const char *text,
                            size_t length, struct buffer *words)
{
    const uint8_t *record = (const uint8_t *)text;
    const char *key = ibm3270_key_name(record[0]);
    struct buffer typed = {0};

    if (!is_unsure(session))
        ibm3270_fields_typed(session->fields, record, length, &typed);
    buffer_printf(words, "[%s]%s%s\n", key != NULL ? key : "read",
                  typed.length > 0 ? " " : "", buffer_text(&typed));
    buffer_free(&typed);
}
