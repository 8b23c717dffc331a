#include "session/backlog.h"

#include "session/private.h"

const struct queue *backlog_queue(const struct session *session,
                                  enum direction direction)
{
    return direction == DIRECTION_IN ? &session->unread : &session->station.output;
}

void backlog_describe(const struct session *session, enum direction direction,
                      const struct message *message, struct buffer *words)
{
    const char *text = message->text + message->confirmed;
    const size_t length = message->length - message->confirmed;

    if (message->secret)
        buffer_add_text(words, "(hidden)\n");
    else if (session != NULL && direction == DIRECTION_IN)
        forms_describe_input(session, message->origin, text, length, words);
    else
        forms_describe(message->origin, text, length, words);
}

/* A held block's terminal, or a held message's sender, still awaits the commit. */
static bool is_settled(const struct message *message, const void *context)
{
    (void)context;
    return !message->held;
}

/* Text can go at any moment, as at an attention. But what reaches a screen has to be
 * known, or its secret fields would not be. */
static bool may_purge_output(const struct message *message, const void *context)
{
    if (message->origin == ORIGIN_FORM && forms_is_withdrawal(message))
        return false;
    if (message->origin == ORIGIN_FORM || message->origin == ORIGIN_RECORD)
        return is_settled(message, context) && message->taken == 0;
    return is_settled(message, context);
}

static size_t purge_output(struct session *session)
{
    const size_t purged = session_discard(session, may_purge_output);

    forms_note_purge(session);
    if (purged > 0)
        peers_tell(session, SESSION_DISCARDED,
                   "an administrator has purged the output");
    peers_offer_room(session);
    session_announce(session);
    session_wake(session);
    return purged;
}

static size_t purge_input(struct session *session)
{
    const size_t before = session_status(session).unread;

    spool_remove(&session->unread_spool, is_settled, NULL);
    keeping_mark(session, URGENCY_TRAFFIC);
    peers_note_unread(session);
    return before - session_status(session).unread;
}

size_t backlog_purge(struct session *session, enum direction direction)
{
    return direction == DIRECTION_IN ? purge_input(session) : purge_output(session);
}
