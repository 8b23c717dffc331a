#include "telnet/client.h"

#include <stdlib.h>
#include <string.h>

#include "access/access.h"
#include "io/log.h"
#include "io/loop.h"
#include "session/words.h"
#include "telnet/call.h"
#include "telnet/keyboard.h"
#include "telnet/login.h"
#include "util/alloc.h"

/* For a client that has stopped reading. */
#define PATIENCE MINUTE

/* What the session says. */

static void show_keys(struct seat *seat, const char *label, const char *keys,
                      size_t length)
{
    struct buffer words = {0};

    words_from_keys(&seat->after_cr, keys, length, &words);
    screen_keys(&seat->screen, label, buffer_text(&words), words.length);
    buffer_free(&words);
}

static void on_show(void *context, enum direction direction, const char *text,
                    size_t length)
{
    static const char *const labels[] = {[DIRECTION_IN] = "< ", [DIRECTION_OUT] = "> "};
    struct seat *seat = context;
    const bool sees_both =
        seat->state == SEAT_WATCHING || session_host(seat->peer.session) != NULL;
    const char *label = sees_both ? labels[direction] : NULL;

    if (seat_is_raw(seat)) {
        connection_send(seat->connection, text, length);
        return;
    }
    if (direction == DIRECTION_IN &&
        session_traffic(seat->peer.session) == TRAFFIC_CHARACTERS)
        show_keys(seat, label, text, length);
    else if (label != NULL)
        screen_labelled(&seat->screen, label, text, length);
    else
        screen_text(&seat->screen, text, length);
    seat_flush(seat);
}

/* A line that a person is typing is spared, unless it is the middle of a paste. */
static void discard_in_flight(struct seat *seat)
{
    if (connection_discard(seat->connection))
        seat->discarding = true;
    if (seat->discarding || !seat_echoes(seat))
        editor_clear(&seat->editor);
}

static void on_tell(void *context, enum session_event event, const char *words)
{
    struct seat *seat = context;
    const bool has_left = event == SESSION_DISPLACED || event == SESSION_CLOSED;

    if (event == SESSION_DISCARDED && seat->interrupting)
        return;
    if (has_left)
        seat_leave_raw(seat);
    if (words != NULL)
        seat_notify(seat, "%s", words);
    if (event == SESSION_DISCARDED && seat->state == SEAT_ATTACHED)
        discard_in_flight(seat);
    if (has_left) {
        log_info("client %s: %s", seat->name, words);
        /* Text meant for the station must not be taken for commands. */
        discard_in_flight(seat);
        seat_enter(seat, seat_is_direct(seat) ? SEAT_LEAVING : SEAT_AT_PROMPT);
    }
    connection_wake(seat->connection);
}

static bool is_busy(void *context)
{
    struct seat *seat = context;

    seat->kept_session_waiting = connection_is_busy(seat->connection);
    return seat->kept_session_waiting;
}

/* What the connection says. */

static void close_client(struct seat *seat)
{
    session_leave(&seat->peer);
    call_free(seat->call);
    seat_flush(seat);
    login_free(seat->login);
    connection_close(seat->connection);
    editor_free(&seat->editor);
    screen_free(&seat->screen);
    LIST_REMOVE(seat, link);
    free(seat->user);
    free(seat->hash);
    free(seat->title);
    free(seat);
}

static void remark(struct seat *seat, const char *words)
{
    seat_notify(seat, "%s", words);
    if (seat->state == SEAT_AT_PROMPT)
        seat_show_prompt(seat);
}

static void on_ready(void *context)
{
    struct seat *seat = context;

    if (seat->discarding && !connection_is_discarding(seat->connection)) {
        seat->discarding = false;
        remark(seat, "the rest of what you sent was discarded");
    }
    keyboard_take(seat);
    if (seat->has_hung_up && !login_is_busy(seat->login)) {
        keyboard_take_last(seat);
        seat_enter(seat, SEAT_LEAVING);
    }
    if (seat->state == SEAT_LEAVING) {
        close_client(seat);
        return;
    }
    seat_flush(seat);
    if (seat->state == SEAT_CALLING)
        call_update(seat->call);
    if (seat->state == SEAT_ATTACHED && seat->kept_session_waiting && !is_busy(seat))
        session_resume(seat->peer.session);
}

static void on_asked(void *context)
{
    struct seat *seat = context;

    screen_notice(&seat->screen, "fepd is here");
    if (seat->login != NULL)
        login_show_prompt(seat->login);
    if (seat->state == SEAT_AT_PROMPT)
        seat_show_prompt(seat);
}

/* A direct port's mode never changes, so its keys can gather. */
static void on_typed(void *context)
{
    if (!seat_is_direct(context))
        keyboard_take(context);
}

static void on_signalled(void *context, bool is_break)
{
    keyboard_signal(context, is_break);
}

static void on_ended(void *context, const char *fault)
{
    struct seat *seat = context;

    if (connection_is_foreign(seat->connection))
        access_refuse(seat->name, fault);
    else if (fault != NULL)
        log_warning("client %s: dropped: %s", seat->name, fault);
    keyboard_take_last(seat);
    /* A script may send its login and its job, and close, all at once. */
    if (fault == NULL && login_is_busy(seat->login)) {
        seat->has_hung_up = true;
        seat_flush(seat);
        return;
    }
    close_client(seat);
}

/* Coming and going. */

static const struct peer_handler peer_handler = {on_show, on_tell, is_busy};

static struct seat *new_client(struct clients *clients, const struct caller *caller)
{
    static const struct connection_handler handler = {on_ready, on_asked, on_typed,
                                                      on_signalled, on_ended};
    static int64_t last_id;
    const size_t name_size = strlen(caller->name) + 1;
    struct seat *seat = xcalloc(1, sizeof *seat + name_size);

    memcpy(seat->name, caller->name, name_size);
    seat->address = network_of(&caller->address);
    seat->id = ++last_id;
    seat->since = loop_wall_time();
    seat->peer =
        (struct peer){.handler = &peer_handler, .context = seat, .name = seat->name};
    seat->connection = connection_open(caller->fd, PATIENCE, &handler, seat);
    LIST_INSERT_HEAD(clients, seat, link);
    return seat;
}

void client_open(struct clients *clients, const struct caller *caller,
                 const struct registry *registry)
{
    struct seat *seat = new_client(clients, caller);

    seat->registry = registry;
    if (registry->config->user_count > 0)
        login_start(seat);
    else
        seat_greet(seat);
    seat_flush(seat);
}

static void take_all_sent(struct seat *seat)
{
    connection_read_rest(seat->connection);
    keyboard_take_last(seat);
}

void client_open_direct(struct clients *clients, const struct caller *caller,
                        struct session *session)
{
    const struct peer *holder = session_attached(session);
    struct seat *seat = new_client(clients, caller);

    /* Of two jobs sent one after the other, the second must not cut the first short. */
    if (holder != NULL && holder->handler == &peer_handler &&
        seat_is_direct(holder->context))
        take_all_sent(holder->context);
    seat_attach(seat, session);
    seat_flush(seat);
}

void clients_review_calls(struct clients *clients, const struct config *config)
{
    for (struct seat *seat = LIST_FIRST(clients); seat; seat = LIST_NEXT(seat, link))
        if (seat->call != NULL)
            call_review(seat->call, config);
}

void clients_dismiss(struct clients *clients, const char *words)
{
    for (struct seat *seat = LIST_FIRST(clients), *next; seat != NULL; seat = next) {
        next = LIST_NEXT(seat, link);
        if (seat->state == SEAT_ATTACHED)
            take_all_sent(seat);
        client_disconnect(seat, words);
    }
}

void client_disconnect(struct seat *seat, const char *words)
{
    seat_leave_raw(seat);
    seat_notify(seat, "%s", words);
    seat_enter(seat, SEAT_LEAVING);
    close_client(seat);
}
