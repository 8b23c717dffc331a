#include "telnet/seat.h"

#include <stdlib.h>
#include <string.h>

#include "access/access.h"
#include "io/log.h"
#include "telnet/call.h"
#include "telnet/keys.h"
#include "telnet/login.h"
#include "telnet/prompt.h"
#include "util/alloc.h"

enum {
    BACKLOG_LIMIT = 256 * 1024,
    /* The session waits for an attached client, so only its own echo can reach this. */
    ATTACHED_BACKLOG_LIMIT = 4 * SESSION_INPUT_LIMIT,
};

bool seat_is_direct(const struct seat *seat)
{
    return seat->registry == NULL;
}

bool seat_is_raw(const struct seat *seat)
{
    return connection_is_raw(seat->connection);
}

bool seat_echoes(const struct seat *seat)
{
    return connection_echoes(seat->connection) && seat->state != SEAT_WATCHING &&
           !login_hides_keys(seat->login);
}

void seat_notify(struct seat *seat, const char *format, ...)
{
    va_list arguments;

    if (seat_is_direct(seat) || seat_is_raw(seat))
        return;
    va_start(arguments, format);
    char *words = xvasprintf(format, arguments);
    va_end(arguments);
    screen_notice(&seat->screen, words);
    free(words);
}

void seat_show_prompt(struct seat *seat)
{
    screen_fresh_line(&seat->screen);
    screen_text(&seat->screen, PROMPT, strlen(PROMPT));
}

void seat_show_reply(struct seat *seat, struct buffer *reply)
{
    screen_text(&seat->screen, buffer_text(reply), reply->length);
    buffer_free(reply);
}

void seat_flush(struct seat *seat)
{
    struct buffer *output = &seat->screen.output;

    if (seat_echoes(seat))
        screen_echo(&seat->screen, &seat->editor.line);
    connection_send(seat->connection, buffer_text(output), output->length);
    buffer_free(output);
}

void seat_leave_raw(struct seat *seat)
{
    if (!seat_is_raw(seat) || seat_is_direct(seat))
        return;
    connection_set_raw(seat->connection, false);
    /* There is no knowing where the bytes have left the cursor. */
    screen_text(&seat->screen, "\n", 1);
}

void seat_enter(struct seat *seat, enum seat_state state)
{
    session_leave(&seat->peer);
    call_free(seat->call);
    seat->call = NULL;
    login_free(seat->login);
    seat->login = NULL;
    editor_clear(&seat->editor);
    seat->overlong = false;
    seat->state = state;
    seat_leave_raw(seat);
    /* One that has just left its station may still be reading what it got there. */
    if (state == SEAT_ATTACHED || state == SEAT_CALLING)
        connection_limit_backlog(seat->connection, ATTACHED_BACKLOG_LIMIT);
    else if (!connection_is_busy(seat->connection))
        connection_limit_backlog(seat->connection, BACKLOG_LIMIT);
    if (state == SEAT_AT_PROMPT)
        seat_show_prompt(seat);
}

void seat_turn_out(struct seat *seat, const char *words)
{
    seat_leave_raw(seat);
    seat_notify(seat, "%s", words);
    /* Text meant for a station or a host must not be taken for commands. */
    seat->discarding = connection_discard(seat->connection);
    seat_enter(seat, SEAT_AT_PROMPT);
    connection_wake(seat->connection);
}

void seat_identify(struct seat *seat, const struct user_config *user)
{
    seat->user = xstrdup(user->name);
    seat->hash = xstrdup(user->password);
    seat->peer.name = seat->title = xasprintf("%s@%s", user->name, seat->name);
}

void seat_greet(struct seat *seat)
{
    struct buffer greeting = {0};

    prompt_greet(seat->registry, seat->user, &greeting);
    seat_show_reply(seat, &greeting);
    seat_enter(seat, SEAT_AT_PROMPT);
}

static void record_attach(const struct seat *seat, const struct session *session)
{
    const char *name = session_config(session)->name;
    const struct peer *holder = session_attached(session);

    log_info("client %s: attached to %s", seat->name, name);
    access_record(seat->peer.name, "attach", name);
    if (holder != NULL) {
        char *detail = xasprintf("%s from %s", holder->name, name);

        access_record(seat->peer.name, "displace", detail);
        free(detail);
    }
}

static void describe(struct seat *seat, const struct session *session)
{
    const struct session_status status = session_status(session);

    if (strcmp(status.state, "up") != 0)
        seat_notify(seat, "%s is %s; what is sent to it will wait", status.name,
                    status.state);
    if (status.queued > 0 && status.waiting != NULL)
        seat_notify(seat, "output is waiting: %s", status.waiting);
}

void seat_attach(struct seat *seat, struct session *session)
{
    const char *name = session_config(session)->name;

    record_attach(seat, session);
    seat_enter(seat, SEAT_ATTACHED);
    seat_notify(seat, "attached to %s; " KEY_PROMPT_HINT, name);
    describe(seat, session);
    if (session_traffic(session) == TRAFFIC_BYTES) {
        seat_flush(seat);
        connection_set_raw(seat->connection, true);
    }
    session_attach(session, &seat->peer);
}

void seat_watch(struct seat *seat, struct session *session)
{
    access_record(seat->peer.name, "watch", session_config(session)->name);
    seat_enter(seat, SEAT_WATCHING);
    seat_notify(seat, "watching %s: < is from it, > is to it; " KEY_PROMPT_HINT,
                session_config(session)->name);
    describe(seat, session);
    session_watch(session, &seat->peer);
}
