/* What passes between a connected host and its terminal, and when it is secret. */
#include <string.h>

#include "host/router.h"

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

static bool wants_secret(const struct router *router)
{
    const struct host_call *call = &router->call;

    if (!call->connected || router->dialogue != NULL)
        return false;
    const enum link_echo echo = link_echo(call->link);
    return echo == LINK_HIDES ||
           (echo != LINK_ECHOES && password_is_asked(&call->password));
}

static void set_secret(struct router *router, bool secret)
{
    if (router->station->secret == secret)
        return;
    router->station->secret = secret;
    router->call.secret_since = loop_now();
    line_wake(router->line);
}

void relay_look_at_echo(struct router *router)
{
    struct host_call *call = &router->call;
    const bool wanted = wants_secret(router);
    const bool by_lines = router->profile.traffic == TRAFFIC_LINES;

    /* The host has stopped asking, but the operator may be half-way through. */
    if (by_lines && router->station->secret && !wanted && router->dialogue == NULL &&
        loop_now() - call->secret_since >= REACTION)
        call->secret_line = true;
    set_secret(router, wanted || (call->secret_line && !by_lines));
}

static void end_secret(struct router *router)
{
    router->call.secret_line = false;
    router->call.look_again = loop_now() + SECOND_LOOK;
    set_secret(router, false);
}

bool relay_hear(struct router *router, bool ends_line)
{
    struct host_call *call = &router->call;
    const bool secret = call->secret_line || wants_secret(router) ||
                        (router->station->secret && router->dialogue == NULL);

    call->used |= call->connected;
    if (call->trial_ends != 0)
        call->trial_ends = loop_now();
    if (ends_line) {
        end_secret(router);
    } else {
        call->secret_line = secret;
        set_secret(router, secret);
    }
    return secret;
}

static void deliver(struct router *router, struct buffer *text)
{
    if (router->call.trial_ends != 0)
        buffer_add(&router->call.withheld, buffer_text(text), text->length);
    else if (router->profile.has_screen)
        session_write(router->session, ORIGIN_SCREEN, buffer_text(text), text->length);
    else
        router_print(router, buffer_text(text), text->length);
    buffer_free(text);
}

static void end_trial(struct router *router)
{
    router->call.trial_ends = 0;
    deliver(router, &router->call.withheld);
}

static void give_up_on_echo(struct router *router)
{
    struct buffer text = {0};

    router->call.echo_due = 0;
    echo_give_up(&router->call.echo, &text);
    deliver(router, &text);
}

void relay_flush(struct router *router)
{
    end_trial(router);
    give_up_on_echo(router);
}

static void relay_text(struct router *router, const uint8_t *bytes, size_t length)
{
    struct host_call *call = &router->call;
    struct buffer plain = {0};
    struct buffer text = {0};

    plain_filter(&call->plain, bytes, length, &plain);
    password_watch(&call->password, buffer_text(&plain), plain.length);
    if (router->profile.has_screen) {
        utf8_join(&call->joiner, (const char *)bytes, length, &text);
        router->mid_line = call->plain.mid_line;
        call->unprinted += length;
    } else {
        echo_filter(&call->echo, buffer_text(&plain), plain.length, &text);
        call->unprinted += plain.length < length / 4 ? length : 0;
    }
    buffer_free(&plain);
    deliver(router, &text);
}

static void regulate(struct router *router)
{
    struct host_call *call = &router->call;
    const size_t backlog =
        router->profile.traffic == TRAFFIC_BYTES || router->profile.has_screen
            ? SESSION_PEER_LIMIT
            : TEXT_BACKLOG;
    const bool paused =
        router->dialogue != NULL || call->rest_ends != 0 ||
        call->withheld.length >= backlog ||
        (records_are_spoken(router) && call->connected && link_is_busy(call->link)) ||
        queue_reaches(&router->station->output, backlog);

    /* Echo may be waiting behind the output that we have not been reading. */
    if (call->paused && call->echo.awaited.length > 0)
        call->echo_due = paused ? 0 : loop_now() + ECHO_PATIENCE;
    if (paused != call->paused)
        link_pause(call->link, paused);
    call->paused = paused;
}

void relay_output(struct router *router, const uint8_t *bytes, size_t length)
{
    struct host_call *call = &router->call;

    router->station->go_ahead = false;
    if (records_are_spoken(router))
        records_output(router, bytes, length);
    else if (router->profile.traffic == TRAFFIC_BYTES)
        router_print(router, (const char *)bytes, length);
    else
        relay_text(router, bytes, length);
    if (call->unprinted >= UNPRINTED_LIMIT) {
        call->unprinted = 0;
        call->rest_ends = loop_now() + REST;
    }
    call->look_again = loop_now() + SECOND_LOOK;
    relay_look_at_echo(router);
    regulate(router);
}

static void await_echo(struct router *router, const char *text, size_t length,
                       bool certain)
{
    const struct profile *profile = &router->profile;

    if (!profile->shows_own_typing || profile->has_screen ||
        profile->traffic == TRAFFIC_BYTES)
        return;
    router->call.echo.any_case = profile->capitals_only;
    echo_await(&router->call.echo, text, length, certain);
    router->call.echo_due = loop_now() + ECHO_PATIENCE;
}

void relay_input(struct router *router, const struct message *message)
{
    struct link *link = router->call.link;
    const enum link_echo echo = link_echo(link);
    const char *text = message->text + message->confirmed;
    const size_t length = message->length - message->confirmed;
    const bool ends_line = text[length - 1] == '\n';

    /* A host that hides a line still moves to the next, as the terminal already has. */
    if (echo == LINK_ECHOES || echo == LINK_MAY_ECHO)
        await_echo(router, text, length, echo == LINK_ECHOES);
    else if (echo == LINK_HIDES && ends_line)
        await_echo(router, "\n", 1, false);
    if (ends_line)
        router->call.password = (struct password_watch){0};
    if (router->profile.shows_own_typing)
        router->mid_line = !ends_line;
    router->station->go_ahead = false;
    link_write(link, text, length);
}

void relay_attention(struct router *router)
{
    static const char shown[] = "^C";
    struct host_call *call = &router->call;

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
    records_ask_repaint(router);
    await_echo(router, shown, strlen(shown), false);
}

static bool is_due(usec moment, usec now)
{
    return moment != 0 && moment <= now;
}

usec relay_advance(struct router *router, usec now)
{
    struct host_call *call = &router->call;

    if (call->link == NULL)
        return 0;
    if (is_due(call->trial_ends, now))
        end_trial(router);
    if (is_due(call->rest_ends, now))
        call->rest_ends = 0;
    if (is_due(call->look_again, now) || router->dialogue != NULL) {
        call->look_again = 0;
        relay_look_at_echo(router);
    }
    regulate(router);
    if (is_due(call->echo_due, now))
        give_up_on_echo(router);
    return router_sooner(router_sooner(call->trial_ends, call->rest_ends),
                         router_sooner(call->look_again, call->echo_due));
}
