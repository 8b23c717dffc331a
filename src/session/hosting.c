/* The host's place in a session. */
#include "session/private.h"

void session_set_hosting(struct session *session, const struct hosting_handler *handler,
                         void *context)
{
    session->hosting.handler = handler;
    session->hosting.context = context;
}

void hosting_stir(struct session *session)
{
    if (session->hosting.handler != NULL)
        session->hosting.handler->stir(session->hosting.context);
}

void hosting_note_drop(struct session *session)
{
    if (session->hosting.handler != NULL)
        session->hosting.handler->dropped(session->hosting.context);
}

void hosting_note_attention(struct session *session)
{
    if (session->hosting.name == NULL || session->hosting.handler == NULL)
        return;
    session_drop_host_output(session);
    session->hosting.handler->attention(session->hosting.context);
}

void session_expect_input(struct session *session)
{
    if (session->hosting.name != NULL && session->hosting.handler != NULL)
        session->hosting.handler->arriving(session->hosting.context);
    forms_expect_input(session);
    session->station.concealed |= forms_may_hide(session) || records_may_hide(session);
}

bool hosting_hear(struct session *session, enum origin origin, const char *text,
                  size_t length)
{
    return session->hosting.handler != NULL &&
           session->hosting.handler->hear(session->hosting.context, origin, text,
                                          length);
}

static void keep(struct session *session, int64_t *kept, int64_t value)
{
    if (*kept == value)
        return;
    *kept = value;
    session->values_changed = true;
    keeping_mark(session, URGENCY_TRAFFIC);
}

static bool is_secret(const struct message *message, const void *context)
{
    (void)context;
    return message->secret && !message->held;
}

void session_set_host(struct session *session, const char *name)
{
    struct hosting *hosting = &session->hosting;
    const bool was_hosted = hosting->name != NULL;

    hosting->name = name;
    if (name == NULL && was_hosted) {
        spool_remove(&session->unread_spool, is_secret, NULL);
        peers_show_unread(session);
    } else if (name == NULL || was_hosted) {
        return;
    } else if (session->config->host != NULL || session->config->menu ||
               session->unread.head == NULL) {
        keep(session, &hosting->since, 0);
    } else if (hosting->called == 0) {
        keep(session, &hosting->since, session->unread.last_id);
    }
}

const char *session_host(const struct session *session)
{
    return session->hosting.name;
}

const struct message *session_next_input(const struct session *session)
{
    const struct message *message = session->unread.head;

    if (session->hosting.name == NULL)
        return NULL;
    while (message != NULL && message->id <= session->hosting.since)
        message = message->next;
    return message != NULL && !message->held ? message : NULL;
}

void session_finish_input(struct session *session, const struct message *message)
{
    struct queue *unread = &session->unread;

    if (message == unread->head) {
        keeping_note_traffic(session, &session->unread_spool);
        queue_take(unread, message->length - message->taken);
        queue_confirm(unread, NULL, NULL);
    } else {
        spool_remove_one(&session->unread_spool, message);
        keeping_mark(session, URGENCY_TRAFFIC);
    }
    peers_note_unread(session);
}

int64_t session_last_input(const struct session *session)
{
    return session->unread.last_id;
}

static bool is_from_host(const struct message *message, const void *context)
{
    (void)context;
    return message->origin == ORIGIN_HOST || message->origin == ORIGIN_SCREEN ||
           message->origin == ORIGIN_RECORD;
}

void session_drop_host_output(struct session *session)
{
    session->screen_text = (struct plain){0};
    if (session_discard(session, is_from_host) == 0)
        return;
    peers_offer_room(session);
    session_wake(session);
}

int64_t session_called(const struct session *session)
{
    return session->hosting.called;
}

void session_set_called(struct session *session, int64_t called)
{
    keep(session, &session->hosting.called, called);
}
