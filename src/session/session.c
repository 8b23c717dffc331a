/* A session's state, and the output that is queued for it. */
#include "io/log.h"
#include "session/private.h"
#include "util/utf8.h"

static const char state_up[] = "up";
static const char state_silent[] = "silent";
static const char state_disabled[] = "disabled";

void session_wake(struct session *session)
{
    if (session->wake != NULL)
        session->wake(session->wake_context);
}

const char *session_state(const struct session *session)
{
    if (session->station.disabled)
        return state_disabled;
    return session->line_up && !station_is_silent(&session->station) ? state_up
                                                                     : state_silent;
}

bool session_is_up(const struct session *session)
{
    return session_state(session) == state_up;
}

static const char *why_waiting(const struct session *session)
{
    if (!queue_can_take(&session->station.output))
        return NULL;
    if (session->station.disabled)
        return "the station is disabled";
    if (!session->line_up)
        return "the line is not up";
    return station_is_silent(&session->station) ? "the station does not answer"
                                                : session->station.obstacle;
}

void session_announce(struct session *session)
{
    const char *state = session_state(session);
    const char *waiting = why_waiting(session);
    struct buffer words = {0};

    if (state != session->told_state) {
        session->told_state = state;
        hosting_stir(session);
        buffer_printf(&words, "%s is %s", session->config->name, state);
        /* A line that goes down has said so for all its stations. */
        if (session->line_up && session->config->settings.role == ROLE_STATION)
            log_info("station %s", buffer_text(&words));
        peers_tell(session, SESSION_CHANGED, buffer_text(&words));
    }
    if (waiting != NULL && waiting != session->told_waiting) {
        buffer_clear(&words);
        buffer_printf(&words, "output is waiting: %s", waiting);
        peers_tell(session, SESSION_WAITING, buffer_text(&words));
    }
    session->told_waiting = waiting;
    buffer_free(&words);
}

static size_t count_characters(const struct session *session, const struct queue *queue)
{
    size_t count = 0;

    if (session->traffic == TRAFFIC_BYTES)
        return queue->bytes;
    for (const struct message *message = queue->head; message; message = message->next)
        count += message->origin == ORIGIN_FORM
                     ? forms_count_characters(message)
                     : utf8_count(message->text + message->confirmed,
                                  message->length - message->confirmed);
    return count;
}

static bool peer_may_discard(const struct message *message, const void *context)
{
    (void)context;
    return message->origin == ORIGIN_CLIENT;
}

size_t session_discard(struct session *session,
                       bool (*doomed)(const struct message *, const void *))
{
    const size_t before = count_characters(session, &session->station.output);

    if (spool_remove(&session->output_spool, doomed, NULL) == 0)
        return 0;
    recorder_end_line(&session->recorder, DIRECTION_OUT);
    keeping_mark(session, URGENCY_TRAFFIC);
    return before - count_characters(session, &session->station.output);
}

void session_write(struct session *session, enum origin origin, const char *text,
                   size_t length)
{
    if (length == 0)
        return;
    queue_add(&session->station.output, origin, text, length)->secret =
        origin == ORIGIN_RECORD;
    session->was_full |= session_is_full(session);
    keeping_note_traffic(session, &session->output_spool);
    session_announce(session);
    session_wake(session);
}

void session_send_break(struct session *session)
{
    if (session->send_break != NULL && !session->station.disabled)
        session->send_break(session->wake_context);
}

size_t session_interrupt(struct session *session)
{
    const size_t discarded = session_discard(session, peer_may_discard);

    peers_offer_room(session);
    session_announce(session);
    session_wake(session);
    return discarded;
}

bool session_hold(struct session *session, enum origin origin, const char *text,
                  size_t length, struct error *error)
{
    struct queue *output = &session->station.output;

    if (length == 0)
        return error_set(error, "there is nothing to send");
    if (output->bytes + length > SESSION_OUTPUT_LIMIT)
        return error_set(error, "%s has %zu bytes waiting, and its limit is %d",
                         session->config->name, output->bytes, SESSION_OUTPUT_LIMIT);
    queue_add(output, origin, text, length)->held = true;
    session->was_full |= session_is_full(session);
    keeping_mark(session, URGENCY_AWAITED);
    return true;
}

bool session_send(struct session *session, const char *text, size_t length,
                  store_committed *stored, void *context, struct error *error)
{
    if (!session_hold(session, ORIGIN_MESSAGE, text, length, error))
        return false;
    journal_sync(session->journal, stored, context);
    return true;
}

void session_enable(struct session *session, bool enabled)
{
    session->station.disabled = !enabled;
    if (!enabled)
        hosting_note_drop(session);
    session->values_changed = true;
    keeping_mark(session, URGENCY_TRAFFIC);
    session_announce(session);
    session_wake(session);
}

/* The discipline has stopped, and the next one knows nothing of its work. */
static void forget_discipline(struct session *session)
{
    station_rewind(&session->station);
    session->station.presence = PRESENCE_ANSWERING;
    session->was_absent = false;
    records_forget_screen(session);
    session->station.obstacle = NULL;
    session->station.output_held = session->station.awaits_record = false;
    forms_note_line_down(session);
}

void session_set_aside(struct session *session, const char *why)
{
    if (why != NULL)
        forget_discipline(session);
    session->station.obstacle = why;
    session_announce(session);
}

void session_set_line_up(struct session *session, bool up)
{
    session->line_up = up;
    if (!up) {
        forget_discipline(session);
        hosting_note_drop(session);
    }
    session_announce(session);
}

struct session_status session_status(const struct session *session)
{
    struct session_status status = {
        .name = session->config->name,
        .owner = session->owner,
        .line = session->line->name,
        .address = session->config->settings.address,
        .state = session_state(session),
        .waiting = why_waiting(session),
        .host = session->hosting.name,
        .queued = count_characters(session, &session->station.output),
        .unread = count_characters(session, &session->unread),
        .clients = session->attached != NULL,
    };
    const struct peer *peer;

    LIST_FOREACH(peer, &session->watchers, link)
        status.clients++;
    return status;
}

const struct station_config *session_config(const struct session *session)
{
    return session->config;
}

enum traffic session_traffic(const struct session *session)
{
    return session->traffic;
}

struct station *session_station(struct session *session)
{
    return &session->station;
}
