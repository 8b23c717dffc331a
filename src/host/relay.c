#include "host/relay.h"

#include <string.h>

#include "code/ascii.h"
#include "host/link/kinds.h"
#include "io/loop.h"

#define ECHO_PATIENCE (2 * SECOND)
/* A program may turn its echo off or on just after it has written or read. */
#define SECOND_LOOK (30 * MILLISECOND)
#define REST (100 * MILLISECOND)

enum {
    /* Bytes of queued output at which a host is held back. */
    TEXT_BACKLOG = 4096,
    /* The printer cannot hold back output that it never sees, so after this many such
     * bytes the host is made to rest. */
    UNPRINTED_LIMIT = 32 * 1024,
};

void relay_open(struct relay *relay, const struct host_config *host,
                const struct link_handler *handler, void *context)
{
    struct console *console = relay->console;

    session_drop_records(console->session);
    console->station->call_began = console->station->output.last_id;
    relay->host = host;
    relay->link =
        link_open(host, &console->profile, console_name(console), handler, context);
}

void relay_connected(struct relay *relay, usec trial)
{
    relay->connected = true;
    relay->connected_at = loop_now();
    if (trial > 0)
        relay->trial_ends = relay->connected_at + trial;
}

void relay_go_ahead(struct relay *relay)
{
    relay->console->station->go_ahead = true;
    line_wake(relay->console->line);
}

void relay_close(struct relay *relay)
{
    link_close(relay->link);
    echo_give_up(&relay->echo, &relay->withheld);
    buffer_free(&relay->withheld);
    *relay = (struct relay){.console = relay->console, .held = relay->held};
    secrecy_note_hang_up(&relay->console->station->secrecy);
    relay->console->station->go_ahead = false;
    line_wake(relay->console->line);
}

bool relay_has_records(const struct relay *relay)
{
    return relay->host != NULL && relay->host->kind == HOST_TN3270;
}

static struct host_signs signs_of(const struct relay *relay)
{
    if (!relay->connected || relay->held)
        return (struct host_signs){.in_menu = relay->held};
    const enum link_echo echo = link_echo(relay->link);

    return (struct host_signs){.echo_off = echo == LINK_HIDES,
                               .echo_on = echo == LINK_ECHOES,
                               .prompted = password_is_asked(&relay->password)};
}

void relay_look_at_echo(struct relay *relay)
{
    if (secrecy_note_host(&relay->console->station->secrecy, signs_of(relay),
                          loop_now()))
        line_wake(relay->console->line);
}

struct host_signs relay_hear(struct relay *relay, bool ends_line)
{
    relay->used |= relay->connected;
    if (relay->trial_ends != 0)
        relay->trial_ends = loop_now();
    if (ends_line && relay->link != NULL)
        relay->look_again = loop_now() + SECOND_LOOK;
    return signs_of(relay);
}

static void deliver(struct relay *relay, struct buffer *text)
{
    if (relay->trial_ends != 0)
        buffer_add(&relay->withheld, buffer_text(text), text->length);
    else if (relay->console->profile.has_screen)
        session_write(relay->console->session, ORIGIN_SCREEN, buffer_text(text),
                      text->length);
    else
        console_print(relay->console, buffer_text(text), text->length);
    buffer_free(text);
}

static void give_up_on_echo(struct relay *relay)
{
    struct buffer text = {0};

    relay->echo_due = 0;
    echo_give_up(&relay->echo, &text);
    deliver(relay, &text);
}

void relay_flush(struct relay *relay)
{
    if (relay->trial_ends == 0)
        give_up_on_echo(relay);
}

static void relay_text(struct relay *relay, const uint8_t *bytes, size_t length)
{
    struct buffer plain = {0};
    struct buffer text = {0};

    plain_filter(&relay->plain, bytes, length, &plain);
    password_watch(&relay->password, buffer_text(&plain), plain.length);
    if (relay->console->profile.has_screen) {
        utf8_join(&relay->joiner, (const char *)bytes, length, &text);
        relay->console->mid_line = relay->plain.mid_line;
        relay->unprinted += length;
    } else {
        echo_filter(&relay->echo, buffer_text(&plain), plain.length, &text);
        relay->unprinted += plain.length < length / 4 ? length : 0;
    }
    buffer_free(&plain);
    deliver(relay, &text);
}

static void paint(void *context, const uint8_t *bytes, size_t length)
{
    struct relay *relay = context;

    session_write(relay->console->session, ORIGIN_RECORD, (const char *)bytes, length);
    relay->has_painted = true;
    relay->console->mid_line = false;
}

static void relay_record(struct relay *relay, const uint8_t *record, size_t length)
{
    const struct profile *profile = &relay->console->profile;
    struct buffer reply = {0};

    if (!relay->console->records->unwrap(record, length, paint, relay))
        return;
    relay->console->records->answer_query(profile->rows, profile->columns, &reply);
    link_write(relay->link, buffer_text(&reply), reply.length);
    buffer_free(&reply);
}

static void ask_repaint(struct relay *relay)
{
    if (relay_has_records(relay) && relay->connected)
        link_write(relay->link, &relay->console->records->repaint, 1);
}

static void regulate(struct relay *relay)
{
    const size_t backlog = relay->console->profile.traffic == TRAFFIC_BYTES ||
                                   relay->console->profile.has_screen
                               ? SESSION_PEER_LIMIT
                               : TEXT_BACKLOG;
    const bool paused =
        relay->held || relay->rest_ends != 0 || relay->withheld.length >= backlog ||
        (relay_has_records(relay) && relay->connected && link_is_busy(relay->link)) ||
        queue_reaches(&relay->console->station->output, backlog);

    /* Echo may be waiting behind the output that we have not been reading. */
    if (relay->paused && relay->echo.awaited.length > 0)
        relay->echo_due = paused ? 0 : loop_now() + ECHO_PATIENCE;
    if (paused != relay->paused)
        link_pause(relay->link, paused);
    relay->paused = paused;
}

void relay_output(struct relay *relay, const uint8_t *bytes, size_t length)
{
    relay->console->station->go_ahead = false;
    if (relay_has_records(relay))
        relay_record(relay, bytes, length);
    else if (relay->console->profile.traffic == TRAFFIC_BYTES)
        console_print(relay->console, (const char *)bytes, length);
    else
        relay_text(relay, bytes, length);
    if (relay->unprinted >= UNPRINTED_LIMIT) {
        relay->unprinted = 0;
        relay->rest_ends = loop_now() + REST;
    }
    relay->look_again = loop_now() + SECOND_LOOK;
    relay_look_at_echo(relay);
    regulate(relay);
}

static void await_echo(struct relay *relay, const char *text, size_t length,
                       bool certain)
{
    const struct profile *profile = &relay->console->profile;

    if (!profile->shows_own_typing || profile->has_screen ||
        profile->traffic == TRAFFIC_BYTES)
        return;
    relay->echo.any_case = profile->capitals_only;
    echo_await(&relay->echo, text, length, certain);
    relay->echo_due = loop_now() + ECHO_PATIENCE;
}

static void send_text(struct relay *relay, const struct message *message)
{
    struct link *link = relay->link;
    const enum link_echo echo = link_echo(link);
    const char *text = message->text + message->confirmed;
    const size_t length = message->length - message->confirmed;
    const bool ends_line = text[length - 1] == '\n';

    /* A host that hides a line still moves to the next, as the terminal already has. */
    if (echo == LINK_ECHOES || echo == LINK_MAY_ECHO)
        await_echo(relay, text, length, echo == LINK_ECHOES);
    else if (echo == LINK_HIDES && ends_line)
        await_echo(relay, "\n", 1, false);
    if (ends_line)
        relay->password = (struct password_watch){0};
    if (relay->console->profile.shows_own_typing)
        relay->console->mid_line = !ends_line;
    relay->console->station->go_ahead = false;
    link_write(link, text, length);
}

bool relay_input(struct relay *relay, const struct message *message)
{
    if (!relay->connected || link_is_busy(relay->link))
        return false;
    if (!relay_has_records(relay))
        send_text(relay, message);
    else if (relay->has_painted && message->origin == ORIGIN_RECORD)
        link_write(relay->link, message->text, message->length);
    else if (relay->has_painted) /* typed on our own screen, so the host's is lost */
        ask_repaint(relay);
    return true;
}

void relay_kill_line(struct relay *relay)
{
    if (relay->connected && !relay_has_records(relay))
        link_write(relay->link, &(char){ASCII_NAK}, 1);
}

void relay_hold(struct relay *relay, bool held)
{
    relay->held = held;
}

void relay_resume(struct relay *relay)
{
    if (relay->held)
        ask_repaint(relay);
    relay->look_again = loop_now();
}

void relay_attention(struct relay *relay)
{
    static const char shown[] = "^C";

    echo_give_up(&relay->echo, &relay->withheld);
    buffer_free(&relay->withheld);
    relay->plain = (struct plain){0};
    relay->joiner = (struct utf8_joiner){0};
    relay->trial_ends = 0;
    relay->used = true;
    secrecy_note_attention(&relay->console->station->secrecy, loop_now());
    relay->look_again = loop_now() + SECOND_LOOK;
    link_attention(relay->link);
    ask_repaint(relay);
    await_echo(relay, shown, strlen(shown), false);
}

static bool is_due(usec deadline, usec now)
{
    return deadline != 0 && deadline <= now;
}

usec relay_advance(struct relay *relay, usec now)
{
    if (relay->link == NULL)
        return 0;
    if (is_due(relay->trial_ends, now)) {
        relay->trial_ends = 0;
        deliver(relay, &relay->withheld);
    }
    if (is_due(relay->rest_ends, now))
        relay->rest_ends = 0;
    if (is_due(relay->look_again, now) || relay->held) {
        relay->look_again = 0;
        relay_look_at_echo(relay);
    }
    regulate(relay);
    if (is_due(relay->echo_due, now))
        give_up_on_echo(relay);
    return sooner(sooner(relay->trial_ends, relay->rest_ends),
                  sooner(relay->look_again, relay->echo_due));
}
