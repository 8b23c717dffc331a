/* Calls a host, and decides what follows when it ends. */
#include "host/router.h"
#include "io/log.h"

/* A host that ends sooner than this, with nothing typed, has failed. */
#define SETTLED (5 * SECOND)
#define SHORTEST_TRIAL (500 * MILLISECOND)

static const char *station_name(const struct router *router)
{
    return session_config(router->session)->name;
}

static void on_connected(void *context)
{
    struct router *router = context;
    struct host_call *call = &router->call;

    call->connected = true;
    call->connected_at = loop_now();
    if (router->redial.trial > 0)
        call->trial_ends = call->connected_at + router->redial.trial;
    if (!router->redial.told)
        log_info("station %s is connected to %s", station_name(router),
                 call->host->name);
    router_wake(router);
}

static void on_output(void *context, const uint8_t *bytes, size_t length)
{
    struct router *router = context;

    if (!router->interrupted && !router->dropped)
        relay_output(router, bytes, length);
    router_wake(router);
}

static void on_go_ahead(void *context)
{
    struct router *router = context;

    router->station->go_ahead = true;
    line_wake(router->line);
}

static void on_drained(void *context)
{
    router_wake(context);
}

static void tell_of_end(struct router *router, const char *reason)
{
    const char *name = router->call.host->name;

    log_info("station %s: %s %s", station_name(router), name, reason);
    if (router->profile.traffic != TRAFFIC_BYTES)
        router_say(router, "%s%s %s\n", router->mid_line ? "\n" : "", name, reason);
}

static void on_ended(void *context, const char *reason)
{
    struct router *router = context;
    struct redial *redial = &router->redial;
    const usec now = loop_now();
    const bool answered = router->call.connected;
    const bool had_records = records_are_spoken(router);
    const usec lasted = answered ? now - router->call.connected_at : 0;
    const bool failed = !router->call.used && lasted < SETTLED;

    if (!failed)
        *redial = (struct redial){0};
    if (router->call.trial_ends == 0)
        relay_flush(router);
    /* A 3270 must not be left with a screen that nobody answers. */
    if (!redial->told || router->call.has_painted)
        tell_of_end(router, reason);
    dial_hang_up(router);

    if (router->called != NULL) {
        router_forget_call(router);
    } else {
        redial->told = failed;
        redial->at = now + backoff_next(&redial->backoff, 0);
        if (failed && answered && router->profile.traffic != TRAFFIC_BYTES &&
            !had_records)
            redial->trial = usec_earlier(SHORTEST_TRIAL + 2 * lasted, SETTLED);
        if (answered)
            router_note_logout(router);
    }
    router_wake(router);
}

void dial_host(struct router *router, const struct host_config *host)
{
    static const struct link_handler handler = {on_connected, on_output, on_go_ahead,
                                                on_drained, on_ended};

    session_drop_records(router->session);
    router->station->call_began = router->station->output.last_id;
    router->call.host = host;
    router->call.link =
        link_open(host, &router->profile, station_name(router), &handler, router);
}

void dial_hang_up(struct router *router)
{
    struct host_call *call = &router->call;
    const struct message *next = session_next_input(router->session);

    if (call->link == NULL)
        return;
    /* What was stored before a restart waits for a host that will take it. */
    if (router->dialogue == NULL && (next == NULL || next->id > router->restored))
        router->stale = session_last_input(router->session);
    link_close(call->link);
    echo_give_up(&call->echo, &call->withheld);
    buffer_free(&call->withheld);
    *call = (struct host_call){0};
    router->station->secret = false;
    router->station->go_ahead = false;
    line_wake(router->line);
}
