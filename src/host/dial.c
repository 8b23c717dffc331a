/* Calls a host, and decides what follows when it ends. */
#include "host/jack.h"
#include "io/log.h"

/* A host that ends sooner than this, with nothing typed, has failed. */
#define SETTLED (5 * SECOND)
#define SHORTEST_TRIAL (500 * MILLISECOND)

static const char *station_name(const struct jack *jack)
{
    return session_config(jack->session)->name;
}

static void on_connected(void *context)
{
    struct jack *jack = context;
    struct host_call *call = &jack->call;

    call->connected = true;
    call->connected_at = loop_now();
    if (jack->redial.trial > 0)
        call->trial_ends = call->connected_at + jack->redial.trial;
    if (!jack->redial.told)
        log_info("station %s is connected to %s", station_name(jack), call->host->name);
    jack_stir(jack);
}

static void on_output(void *context, const uint8_t *bytes, size_t length)
{
    struct jack *jack = context;

    if (!jack->interrupted && !jack->dropped)
        relay_output(jack, bytes, length);
    jack_stir(jack);
}

static void on_go_ahead(void *context)
{
    struct jack *jack = context;

    jack->station->go_ahead = true;
    line_wake(jack->line);
}

static void on_drained(void *context)
{
    jack_stir(context);
}

static void tell_of_end(struct jack *jack, const char *reason)
{
    const char *name = jack->call.host->name;

    log_info("station %s: %s %s", station_name(jack), name, reason);
    if (jack->profile.traffic != TRAFFIC_BYTES)
        jack_say(jack, "%s%s %s\n", jack->mid_line ? "\n" : "", name, reason);
}

static void on_ended(void *context, const char *reason)
{
    struct jack *jack = context;
    struct redial *redial = &jack->redial;
    const usec now = loop_now();
    const bool answered = jack->call.connected;
    const bool had_records = records_are_spoken(jack);
    const usec lasted = answered ? now - jack->call.connected_at : 0;
    const bool failed = !jack->call.used && lasted < SETTLED;

    if (!failed)
        *redial = (struct redial){0};
    if (jack->call.trial_ends == 0)
        relay_flush(jack);
    /* A 3270 must not be left with a screen that nobody answers. */
    if (!redial->told || jack->call.has_painted)
        tell_of_end(jack, reason);
    dial_hang_up(jack);

    if (jack->called != NULL) {
        jack_forget_call(jack);
    } else {
        redial->told = failed;
        redial->at = now + backoff_next(&redial->backoff, 0);
        if (failed && answered && jack->profile.traffic != TRAFFIC_BYTES &&
            !had_records)
            redial->trial = usec_earlier(SHORTEST_TRIAL + 2 * lasted, SETTLED);
        if (answered)
            jack_note_logout(jack);
    }
    jack_stir(jack);
}

void dial_host(struct jack *jack, const struct host_config *host)
{
    static const struct link_handler handler = {on_connected, on_output, on_go_ahead,
                                                on_drained, on_ended};

    session_drop_records(jack->session);
    jack->station->call_began = jack->station->output.last_id;
    jack->call.host = host;
    jack->call.link =
        link_open(host, &jack->profile, station_name(jack), &handler, jack);
}

void dial_hang_up(struct jack *jack)
{
    struct host_call *call = &jack->call;
    const struct message *next = session_next_input(jack->session);

    if (call->link == NULL)
        return;
    /* What was stored before a restart waits for a host that will take it. */
    if (jack->dialogue == NULL && (next == NULL || next->id > jack->restored))
        jack->stale = session_last_input(jack->session);
    link_close(call->link);
    echo_give_up(&call->echo, &call->withheld);
    buffer_free(&call->withheld);
    *call = (struct host_call){0};
    jack->station->secret = false;
    jack->station->go_ahead = false;
    line_wake(jack->line);
}
