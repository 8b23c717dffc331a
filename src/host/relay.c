/* What passes between a connected host and its terminal, and when it is secret. */
#include <string.h>

#include "host/jack.h"

#define ECHO_PATIENCE (2 * SECOND)
/* A program may turn its echo off or on just after it has written or read. */
#define SECOND_LOOK (30 * MILLISECOND)
/* Nobody begins a password sooner than this after being asked for it. */
#define REACTION (250 * MILLISECOND)
#define REST (100 * MILLISECOND)

enum {
    /* Bytes of queued output at which a host is held back. */
    TEXT_BACKLOG = 4096,
    /* The printer cannot hold back output that it never sees, so after this many such
     * bytes the host is made to rest. */
    UNPRINTED_LIMIT = 32 * 1024,
};

static bool wants_secret(const struct jack *jack)
{
    const struct host_call *call = &jack->call;

    if (!call->connected || jack->dialogue != NULL)
        return false;
    const enum link_echo echo = link_echo(call->link);
    return echo == LINK_HIDES ||
           (echo != LINK_ECHOES && password_is_asked(&call->password));
}

static void set_secret(struct jack *jack, bool secret)
{
    if (jack->station->secret == secret)
        return;
    jack->station->secret = secret;
    jack->call.secret_since = loop_now();
    line_wake(jack->line);
}

void relay_look_at_echo(struct jack *jack)
{
    struct host_call *call = &jack->call;
    const bool wanted = wants_secret(jack);
    const bool by_lines = jack->profile.traffic == TRAFFIC_LINES;

    /* The host has stopped asking, but the operator may be half-way through. */
    if (by_lines && jack->station->secret && !wanted && jack->dialogue == NULL &&
        loop_now() - call->secret_since >= REACTION)
        call->secret_line = true;
    set_secret(jack, wanted || (call->secret_line && !by_lines));
}

static void end_secret(struct jack *jack)
{
    jack->call.secret_line = false;
    jack->call.look_again = loop_now() + SECOND_LOOK;
    set_secret(jack, false);
}

bool relay_hear(struct jack *jack, bool ends_line)
{
    struct host_call *call = &jack->call;
    const bool secret = call->secret_line || wants_secret(jack) ||
                        (jack->station->secret && jack->dialogue == NULL);

    call->used |= call->connected;
    if (call->trial_ends != 0)
        call->trial_ends = loop_now();
    if (ends_line) {
        end_secret(jack);
    } else {
        call->secret_line = secret;
        set_secret(jack, secret);
    }
    return secret;
}

static void deliver(struct jack *jack, struct buffer *text)
{
    if (jack->call.trial_ends != 0)
        buffer_add(&jack->call.withheld, buffer_text(text), text->length);
    else if (jack->profile.has_screen)
        session_write(jack->session, ORIGIN_SCREEN, buffer_text(text), text->length);
    else
        jack_print(jack, buffer_text(text), text->length);
    buffer_free(text);
}

static void end_trial(struct jack *jack)
{
    jack->call.trial_ends = 0;
    deliver(jack, &jack->call.withheld);
}

static void give_up_on_echo(struct jack *jack)
{
    struct buffer text = {0};

    jack->call.echo_due = 0;
    echo_give_up(&jack->call.echo, &text);
    deliver(jack, &text);
}

void relay_flush(struct jack *jack)
{
    end_trial(jack);
    give_up_on_echo(jack);
}

static void relay_text(struct jack *jack, const uint8_t *bytes, size_t length)
{
    struct host_call *call = &jack->call;
    struct buffer plain = {0};
    struct buffer text = {0};

    plain_filter(&call->plain, bytes, length, &plain);
    password_watch(&call->password, buffer_text(&plain), plain.length);
    if (jack->profile.has_screen) {
        utf8_join(&call->joiner, (const char *)bytes, length, &text);
        jack->mid_line = call->plain.mid_line;
        call->unprinted += length;
    } else {
        echo_filter(&call->echo, buffer_text(&plain), plain.length, &text);
        call->unprinted += plain.length < length / 4 ? length : 0;
    }
    buffer_free(&plain);
    deliver(jack, &text);
}

static void regulate(struct jack *jack)
{
    struct host_call *call = &jack->call;
    const size_t backlog =
        jack->profile.traffic == TRAFFIC_BYTES || jack->profile.has_screen
            ? SESSION_PEER_LIMIT
            : TEXT_BACKLOG;
    const bool paused =
        jack->dialogue != NULL || call->rest_ends != 0 ||
        call->withheld.length >= backlog ||
        (records_are_spoken(jack) && call->connected && link_is_busy(call->link)) ||
        queue_reaches(&jack->station->output, backlog);

    /* Echo may be waiting behind the output that we have not been reading. */
    if (call->paused && call->echo.awaited.length > 0)
        call->echo_due = paused ? 0 : loop_now() + ECHO_PATIENCE;
    if (paused != call->paused)
        link_pause(call->link, paused);
    call->paused = paused;
}

void relay_output(struct jack *jack, const uint8_t *bytes, size_t length)
{
    struct host_call *call = &jack->call;

    jack->station->go_ahead = false;
    if (records_are_spoken(jack))
        records_output(jack, bytes, length);
    else if (jack->profile.traffic == TRAFFIC_BYTES)
        jack_print(jack, (const char *)bytes, length);
    else
        relay_text(jack, bytes, length);
    if (call->unprinted >= UNPRINTED_LIMIT) {
        call->unprinted = 0;
        call->rest_ends = loop_now() + REST;
    }
    call->look_again = loop_now() + SECOND_LOOK;
    relay_look_at_echo(jack);
    regulate(jack);
}

static void await_echo(struct jack *jack, const char *text, size_t length, bool certain)
{
    const struct profile *profile = &jack->profile;

    if (!profile->shows_own_typing || profile->has_screen ||
        profile->traffic == TRAFFIC_BYTES)
        return;
    jack->call.echo.any_case = profile->capitals_only;
    echo_await(&jack->call.echo, text, length, certain);
    jack->call.echo_due = loop_now() + ECHO_PATIENCE;
}

void relay_input(struct jack *jack, const struct message *message)
{
    struct link *link = jack->call.link;
    const enum link_echo echo = link_echo(link);
    const char *text = message->text + message->confirmed;
    const size_t length = message->length - message->confirmed;
    const bool ends_line = text[length - 1] == '\n';

    /* A host that hides a line still moves to the next, as the terminal already has. */
    if (echo == LINK_ECHOES || echo == LINK_MAY_ECHO)
        await_echo(jack, text, length, echo == LINK_ECHOES);
    else if (echo == LINK_HIDES && ends_line)
        await_echo(jack, "\n", 1, false);
    if (ends_line)
        jack->call.password = (struct password_watch){0};
    if (jack->profile.shows_own_typing)
        jack->mid_line = !ends_line;
    jack->station->go_ahead = false;
    link_write(link, text, length);
}

void relay_attention(struct jack *jack)
{
    static const char shown[] = "^C";
    struct host_call *call = &jack->call;

    echo_give_up(&call->echo, &call->withheld);
    buffer_free(&call->withheld);
    call->plain = (struct plain){0};
    call->joiner = (struct utf8_joiner){0};
    call->trial_ends = 0;
    call->used = true;
    /* A program may ignore the interrupt, and go on waiting for its password. */
    call->secret_line = false;
    call->secret_since = loop_now();
    call->look_again = loop_now() + SECOND_LOOK;
    link_attention(call->link);
    records_ask_repaint(jack);
    await_echo(jack, shown, strlen(shown), false);
}

static bool is_due(usec moment, usec now)
{
    return moment != 0 && moment <= now;
}

usec relay_advance(struct jack *jack, usec now)
{
    struct host_call *call = &jack->call;

    if (call->link == NULL)
        return 0;
    if (is_due(call->trial_ends, now))
        end_trial(jack);
    if (is_due(call->rest_ends, now))
        call->rest_ends = 0;
    if (is_due(call->look_again, now) || jack->dialogue != NULL) {
        call->look_again = 0;
        relay_look_at_echo(jack);
    }
    regulate(jack);
    if (is_due(call->echo_due, now))
        give_up_on_echo(jack);
    return jack_sooner(jack_sooner(call->trial_ends, call->rest_ends),
                       jack_sooner(call->look_again, call->echo_due));
}
