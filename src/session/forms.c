/* A station's one form: from its asker to the screen, and the reply back again. */
#include <ctype.h>

#include "discipline/discipline.h"
#include "session/private.h"
#include "text/form.h"
#include "util/utf8.h"

/* In place of a form's file, this takes a form off the screen. */
static const char withdrawal = '\n';

void forms_describe(enum origin origin, const char *text, size_t length,
                    struct buffer *words)
{
    struct form form;
    struct error error;

    if (origin == ORIGIN_FORM_REPLY) {
        form_censor(text, length, words);
    } else if (origin != ORIGIN_FORM) {
        buffer_add(words, text, length);
    } else if (form_parse(&form, text, length, &error)) {
        form_picture(&form, words);
        form_free(&form);
    }
}

bool forms_may_hide(const struct session *session)
{
    return session->shown == SHOWN_SECRET_FORM;
}

/* A form can be transmitted twice, or after its discipline has forgotten it. */
void forms_describe_input(const struct session *session, enum origin origin,
                          const char *text, size_t length, struct buffer *words)
{
    if (origin == ORIGIN_RECORD)
        records_describe_input(session, text, length, words);
    else if (origin != ORIGIN_FORM_REPLY && forms_may_hide(session))
        buffer_add_text(words, FORM_SECRET "\n");
    else
        forms_describe(origin, text, length, words);
}

size_t forms_count_characters(const struct message *form)
{
    struct buffer words = {0};

    forms_describe(ORIGIN_FORM, form->text, form->length, &words);
    const size_t count = utf8_count(buffer_text(&words), words.length);
    buffer_free(&words);
    return count;
}

static enum shown shown_by(const struct message *message)
{
    enum shown shown = SHOWN_FORM;
    struct form form;
    struct error error;

    if (message->origin != ORIGIN_FORM ||
        !form_parse(&form, message->text, message->length, &error))
        return SHOWN_TEXT;
    for (int i = 0; i < form.field_count; i++)
        if (form.fields[i].secret)
            shown = SHOWN_SECRET_FORM;
    form_free(&form);
    return shown;
}

/* A form whose acknowledgement was lost is on the screen, and yet still queued. */
void forms_expect_input(struct session *session)
{
    const struct message *head = session->station.output.head;

    if (head == NULL || head->origin != ORIGIN_FORM || forms_may_hide(session) ||
        !(head->taken > 0 || session->station.cut_short) ||
        shown_by(head) != SHOWN_SECRET_FORM)
        return;
    session->shown = SHOWN_SECRET_FORM;
    session->values_changed = true;
}

void forms_note_delivery(struct session *session, const struct message *message)
{
    const enum shown shown = shown_by(message);

    session->values_changed |= shown != session->shown;
    session->shown = shown;
    if (message->id == session->form_id) {
        session->form_id = 0;
        session->form_since = session->unread.last_id;
    }
}

void session_stop_asking(struct asker *asker)
{
    if (asker->session != NULL)
        asker->session->asker = NULL;
    asker->session = NULL;
}

void forms_fail(struct session *session, const char *cause)
{
    struct asker *asker = session->asker;

    if (asker == NULL)
        return;
    session_stop_asking(asker);
    asker->failed(asker->context, cause);
}

void forms_note_line_down(struct session *session)
{
    if (session->form_id == 0)
        forms_fail(session, "the line went down while the form was on the screen");
}

static bool form_is_queued(const struct session *session)
{
    const struct message *message = session->station.output.head;

    while (message != NULL && message->id != session->form_id)
        message = message->next;
    return message != NULL;
}

void forms_note_purge(struct session *session)
{
    if (session->form_id != 0 && !form_is_queued(session))
        forms_fail(session, "the form was purged before it was delivered");
}

/* A reply that came before the asker's form was delivered is to some earlier form. */
static const struct message *find_reply(const struct session *session)
{
    for (const struct message *message = session->unread.head;
         message != NULL && !message->held; message = message->next)
        if (message->origin == ORIGIN_FORM_REPLY && message->id > session->form_since)
            return message;
    return NULL;
}

static void hand_over(struct session *session, const struct message *reply)
{
    struct asker *asker = session->asker;

    session_stop_asking(asker);
    asker->answered(asker->context, reply->text, reply->length);
    spool_remove_one(&session->unread_spool, reply);
    keeping_mark(session, URGENCY_TRAFFIC);
}

void forms_settle(struct session *session, const char *failure)
{
    if (session->asker == NULL)
        return;
    if (session->form_id == 0) {
        const struct message *reply = find_reply(session);

        if (reply != NULL)
            hand_over(session, reply);
    } else if (failure != NULL && !form_is_queued(session)) {
        struct error error;

        error_set(&error, "the form was not stored, and will not be sent: %s", failure);
        forms_fail(session, error.text);
    }
}

bool forms_is_withdrawal(const struct message *form)
{
    return form->length == sizeof withdrawal;
}

static bool is_unsent_form(const struct message *message, const void *context)
{
    (void)context;
    return message->origin == ORIGIN_FORM && message->taken == 0 &&
           !forms_is_withdrawal(message);
}

static void remove_unsent(struct session *session)
{
    if (spool_remove(&session->output_spool, is_unsent_form, NULL) == 0)
        return;
    keeping_mark(session, URGENCY_TRAFFIC);
    peers_offer_room(session);
    session_announce(session);
    session_wake(session);
}

bool session_withdraw(struct asker *asker)
{
    struct session *session = asker->session;

    session_stop_asking(asker);
    remove_unsent(session);
    const bool sent = session->form_id == 0 || form_is_queued(session);
    if (sent)
        session_write(session, ORIGIN_FORM, &withdrawal, sizeof withdrawal);
    return sent;
}

static bool check_station(const struct session *session, struct error *error)
{
    const char *name = session->config->name;
    const struct discipline *discipline = session->line->settings.discipline;

    if (discipline->check_form == NULL)
        return error_set(error, "%s is a %s, which cannot show a form", name,
                         discipline->terminal);
    if (session->config->settings.role != ROLE_STATION)
        return error_set(error, "%s is a group: a form goes to one station", name);
    return session->asker == NULL ||
           error_set(error, "%s has a form already, whose reply is awaited", name);
}

/* A cause that begins with a line's number is the file's; any other, the station's. */
static bool check_form(const struct session *session, const char *file,
                       const char *text, size_t length, struct error *error)
{
    struct form form;
    const bool fits = form_parse(&form, text, length, error) &&
                      session->line->settings.discipline->check_form(
                          &session->config->settings, &form, error);

    form_free(&form);
    if (fits)
        return true;
    if (isdigit((unsigned char)error->text[0]))
        return error_set(error, "%s:%s", file, error->text);
    return error_set(error, "%s: %s", session->config->name, error->text);
}

/* Whether a form will be on the screen once the output has been delivered. */
static bool may_show_form(const struct session *session)
{
    bool shown = session->shown != SHOWN_TEXT;

    for (const struct message *message = session->station.output.head; message != NULL;
         message = message->next)
        if (message->origin == ORIGIN_FORM)
            shown = !forms_is_withdrawal(message);
    return shown;
}

bool session_ask(struct session *session, struct asker *asker, const char *file,
                 const char *text, size_t length, struct error *error)
{
    if (!check_station(session, error) ||
        !check_form(session, file, text, length, error))
        return false;
    remove_unsent(session);
    if (may_show_form(session) &&
        !session_hold(session, ORIGIN_FORM, &withdrawal, sizeof withdrawal, error))
        return false;
    if (!session_hold(session, ORIGIN_FORM, text, length, error))
        return false;
    session->form_id = session->station.output.last_id;
    session->asker = asker;
    asker->session = session;
    return true;
}
