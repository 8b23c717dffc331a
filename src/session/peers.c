/* Who is attached to a session or watching it, and what they are shown. */
#include <stdlib.h>

#include "session/private.h"
#include "util/alloc.h"

static void tell(struct peer *peer, enum session_event event, const char *words)
{
    peer->handler->tell(peer->context, event, words);
}

void peers_tell(struct session *session, enum session_event event, const char *words)
{
    if (session->attached != NULL)
        tell(session->attached, event, words);
    for (struct peer *peer = LIST_FIRST(&session->watchers), *next; peer; peer = next) {
        next = LIST_NEXT(peer, link);
        tell(peer, event, words);
    }
}

void peers_show_watchers(struct session *session, enum direction direction,
                         const char *text, size_t length)
{
    const struct peer *attached = session->attached;

    if (attached != NULL && session->hosting.name != NULL)
        attached->handler->show(attached->context, direction, text, length);
    for (struct peer *peer = LIST_FIRST(&session->watchers), *next; peer; peer = next) {
        next = LIST_NEXT(peer, link);
        peer->handler->show(peer->context, direction, text, length);
    }
}

static bool is_listening(const struct session *session)
{
    const struct peer *peer = session->attached;

    return peer != NULL && session->hosting.name == NULL &&
           !peer->handler->is_busy(peer->context);
}

bool peers_pass_input(struct session *session, const char *text, size_t length)
{
    struct peer *peer = session->attached;

    if (session->unread.head != NULL || !is_listening(session))
        return false;
    peer->handler->show(peer->context, DIRECTION_IN, text, length);
    return true;
}

void peers_show_unread(struct session *session)
{
    struct queue *unread = &session->unread;

    while (queue_can_take(unread) && is_listening(session)) {
        struct peer *peer = session->attached;
        size_t length;
        const char *text = queue_peek(unread, &length);

        if (!unread->cursor->secret)
            peer->handler->show(peer->context, DIRECTION_IN, text, length);
        keeping_note_traffic(session, &session->unread_spool);
        queue_take(unread, length);
        queue_confirm(unread, NULL, NULL);
    }
    if (session->hosting.name != NULL)
        hosting_stir(session);
    peers_note_unread(session);
}

void peers_note_unread(struct session *session)
{
    const bool was_full = session->station.input_full;

    session->station.input_full = queue_reaches(&session->unread, SESSION_INPUT_LIMIT);
    if (was_full && !session->station.input_full)
        session_wake(session);
}

bool session_is_full(const struct session *session)
{
    return session->station.output.bytes >= SESSION_PEER_LIMIT;
}

void peers_offer_room(struct session *session)
{
    const bool was_full = session->was_full;

    session->was_full = session_is_full(session);
    if (session->hosting.name != NULL)
        hosting_stir(session);
    if (was_full && !session->was_full && session->attached != NULL)
        tell(session->attached, SESSION_ROOM, NULL);
}

void session_attach(struct session *session, struct peer *peer)
{
    struct peer *displaced = session->attached;

    if (displaced != NULL) {
        struct buffer words = {0};

        buffer_printf(&words, "displaced by %s", peer->name);
        session_leave(displaced);
        tell(displaced, SESSION_DISPLACED, buffer_text(&words));
        buffer_free(&words);
    }
    peer->session = session;
    session->attached = peer;
    peers_show_unread(session);
}

void peers_dismiss(struct session *session, const char *why)
{
    char *words = xasprintf("%s %s", session->config->name, why);
    struct peer *peer;

    while ((peer = session->attached) != NULL ||
           (peer = LIST_FIRST(&session->watchers)) != NULL) {
        session_leave(peer);
        tell(peer, SESSION_CLOSED, words);
    }
    free(words);
}

void session_watch(struct session *session, struct peer *peer)
{
    peer->session = session;
    LIST_INSERT_HEAD(&session->watchers, peer, link);
}

void session_leave(struct peer *peer)
{
    if (peer->session == NULL)
        return;
    if (peer->session->attached == peer)
        peer->session->attached = NULL;
    else
        LIST_REMOVE(peer, link);
    peer->session = NULL;
}

const struct peer *session_attached(const struct session *session)
{
    return session->attached;
}

void session_resume(struct session *session)
{
    peers_show_unread(session);
}
