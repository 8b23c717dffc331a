/* What a station reports to its session: input, deliveries, attentions and changes. */
#include <stdlib.h>
#include <string.h>

#include "io/log.h"
#include "session/private.h"
#include "util/alloc.h"

/* A terminal that cannot be held back is given this much more room. */
enum {
    INPUT_HARD_LIMIT = 2 * SESSION_INPUT_LIMIT
};

static void take_input(struct session *session, enum origin origin, const char *text,
                       size_t length, bool awaited)
{
    const bool secret = hosting_hear(session, origin, text, length);
    const bool overrun = !awaited && queue_reaches(&session->unread, INPUT_HARD_LIMIT);

    if (secret && origin != ORIGIN_RECORD)
        witness_secret(session, text, length);
    else
        witness_input(session, origin, text, length, awaited);
    if (session->is_bridge && peers_pass_input(session, text, length))
        return;
    if (overrun && !session->overrunning)
        log_warning("station %s: nobody reads its input, and it will not stop; "
                    "only the transcript has the rest",
                    session->config->name);
    session->overrunning = overrun;
    if (!overrun) {
        struct message *message = queue_add(&session->unread, origin, text, length);

        message->held = awaited;
        message->secret = secret || origin == ORIGIN_RECORD;
        message->censored = forms_may_hide(session) || origin == ORIGIN_FORM_REPLY;
    }
    if (origin == ORIGIN_RECORD)
        ibm3270_fields_input(session->fields, (const uint8_t *)text, length);

    if (awaited)
        keeping_mark(session, URGENCY_AWAITED);
    else
        keeping_note_traffic(session, &session->unread_spool);
    peers_show_unread(session);
}

/* One line may be a password or the escape, and the next not. */
static void on_input(void *context, enum origin origin, const char *text, size_t length,
                     bool awaited)
{
    struct session *session = context;
    const bool by_lines =
        !awaited && origin != ORIGIN_RECORD && session->traffic != TRAFFIC_BYTES &&
        (session->hosting.name != NULL || session->config->escape != NULL);

    while (length > 0) {
        const char *end = by_lines ? memchr(text, '\n', length) : NULL;
        const size_t part = end != NULL ? (size_t)(end - text) + 1 : length;

        take_input(session, origin, text, part, awaited);
        text += part;
        length -= part;
    }
}

static void on_delivered(void *context, const char *text, size_t length)
{
    struct session *session = context;
    const struct message *message = session->station.output.head;

    forms_note_delivery(session, message);
    records_note_delivery(session, message);
    if (message->origin != ORIGIN_RECORD)
        witness_output(session, message->origin, text, length);
    keeping_note_delivery(session, message);
}

static bool operator_may_discard(const struct message *message, const void *context)
{
    (void)context;
    return message->origin == ORIGIN_MESSAGE ? message->taken > 0
                                             : message->origin != ORIGIN_FORM;
}

static void on_attention(void *context, enum attention attention)
{
    struct session *session = context;
    const size_t discarded = attention == ATTENTION_PRINTING
                                 ? session_discard(session, operator_may_discard)
                                 : 0;

    hosting_note_attention(session);
    peers_tell(session, SESSION_ATTENTION, "attention");
    if (discarded > 0) {
        char *words = xasprintf("%zu characters of output discarded", discarded);

        peers_tell(session, SESSION_DISCARDED, words);
        free(words);
    }
}

static void on_changed(void *context)
{
    struct session *session = context;

    keeping_note_memory(session);
    if (session->station.presence == PRESENCE_ABSENT && !session->was_absent) {
        records_forget_screen(session);
        hosting_note_drop(session);
    }
    session->was_absent = session->station.presence == PRESENCE_ABSENT;
    if (session->line_up)
        session_announce(session);
}

static void on_report(void *context, const char *words)
{
    struct session *session = context;

    log_info("station %s: %s", session->config->name, words);
    peers_tell(session, SESSION_CHANGED, words);
}

static void on_room(void *context)
{
    peers_offer_room(context);
}

const struct station_observer session_observer = {
    on_input, on_delivered, on_room, on_attention, on_changed, on_report};
