/* Decides, whenever anything changes, what a station should be connected to. */
#include "host/jack.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "io/log.h"
#include "util/alloc.h"

#define SILENCE_LIMIT (5 * MINUTE)
/* Enough for a host's backlog at the slowest speed. */
#define LAST_WORDS_LIMIT (30 * MINUTE)

/* The store keeps numbers, so a called host is known by a hash of its name: FNV-1a. */
static int64_t host_number(const struct host_config *host)
{
    uint64_t hash = 0xCBF29CE484222325U;

    for (const char *letter = host->name; *letter != '\0'; letter++)
        hash = (hash ^ (uint64_t)tolower((unsigned char)*letter)) * 0x100000001B3U;
    return (int64_t)(hash >> 1 | 1);
}

struct switchboard *jack_board(const struct jack *jack)
{
    return jack->board;
}

const struct config *jack_config(const struct jack *jack)
{
    return jack->board->registry->config;
}

struct registry *jack_registry(const struct jack *jack)
{
    return jack->board->registry;
}

struct session *jack_session(const struct jack *jack)
{
    return jack->session;
}

const struct profile *jack_profile(const struct jack *jack)
{
    return &jack->profile;
}

const struct host_config *jack_host(const struct jack *jack)
{
    return jack->call.host;
}

void jack_stir(struct jack *jack)
{
    timer_soon(jack->timer);
}

void jack_print(struct jack *jack, const char *text, size_t length)
{
    if (length > 0)
        jack->mid_line = text[length - 1] != '\n';
    session_write(jack->session, ORIGIN_HOST, text, length);
}

void jack_say(struct jack *jack, const char *format, ...)
{
    va_list arguments;

    va_start(arguments, format);
    char *text = xvasprintf(format, arguments);
    va_end(arguments);
    jack_print(jack, text, strlen(text));
    free(text);
}

static const struct host_config *wanted_host(const struct jack *jack)
{
    return jack->called != NULL ? jack->called : session_config(jack->session)->host;
}

static bool wants_menu(const struct jack *jack)
{
    return session_config(jack->session)->menu && jack->board->menu != NULL &&
           jack->called == NULL;
}

void jack_publish(struct jack *jack)
{
    const struct host_config *host = wanted_host(jack);
    const bool hosted = jack->call.link != NULL && jack->dialogue == NULL;

    if (jack->station->hosted != hosted) {
        jack->station->hosted = hosted;
        line_wake(jack->line);
    }
    if (jack->dialogue != NULL || jack->escape.found != 0 || wants_menu(jack))
        session_set_host(jack->session, "menu");
    else
        session_set_host(jack->session, host != NULL ? host->name : NULL);
}

static void end_dialogue(struct jack *jack)
{
    const struct dialogue *dialogue = jack->dialogue;

    jack->dialogue = NULL;
    buffer_free(&jack->typed);
    if (dialogue != NULL)
        dialogue->ended(jack->dialogue_context);
}

void jack_converse(struct jack *jack, const struct dialogue *dialogue, void *context)
{
    end_dialogue(jack);
    jack->dialogue = dialogue;
    jack->dialogue_context = context;
    jack_publish(jack);
    jack_stir(jack);
}

void jack_return(struct jack *jack)
{
    if (jack->dialogue != NULL)
        records_ask_repaint(jack);
    end_dialogue(jack);
    jack->call.look_again = loop_now();
    jack_stir(jack);
}

void jack_forget_call(struct jack *jack)
{
    jack->called = NULL;
    jack->redial = (struct redial){0};
    session_set_called(jack->session, 0);
}

void jack_hang_up(struct jack *jack)
{
    if (jack->call.connected)
        log_info("station %s has hung up on %s", session_config(jack->session)->name,
                 jack->call.host->name);
    dial_hang_up(jack);
    jack_forget_call(jack);
    jack_stir(jack);
}

bool jack_call(struct jack *jack, const struct host_config *host, struct error *error)
{
    const struct station_config *station = session_config(jack->session);

    if (!jack->present)
        return error_set(error, "%s is not up", station->name);
    if (host->kind == HOST_TN3270 && !jack->profile.has_records)
        return error_set(error, "%s serves only 3270s", host->name);
    if (host != jack->call.host) {
        jack_hang_up(jack);
        jack->called = host != station->host ? host : NULL;
        jack_publish(jack);
        session_set_called(jack->session, jack->called ? host_number(host) : 0);
        dial_host(jack, host);
    }
    jack_return(jack);
    return true;
}

static bool is_dial_up(const struct jack *jack)
{
    const struct line_config *line = line_config(jack->line);

    return session_config(jack->session)->hang_up ||
           (line->device.modem.mode == MODEM_MODE_DIAL_UP && line->station_count == 1);
}

void jack_note_logout(struct jack *jack)
{
    if (is_dial_up(jack))
        jack->hang_up_by = loop_now() + LAST_WORDS_LIMIT;
}

/* The operator has gone, and the next one inherits nothing. */
static void clear_down(struct jack *jack)
{
    if (session_host(jack->session) != NULL) {
        /* The last thing that was typed still counts. */
        if (jack->dialogue == NULL)
            route_input(jack);
        jack_hang_up(jack);
        end_dialogue(jack);
        session_drop_host_output(jack->session);
        jack->stale = session_last_input(jack->session);
    }
    jack->escape = (struct escape){0};
    jack->present = jack->interrupted = false;
    jack->given_up_at = jack->hang_up_by = 0;
}

static void follow_station(struct jack *jack, usec now)
{
    if (jack->dropped || (jack->given_up_at != 0 && now >= jack->given_up_at))
        clear_down(jack);
    jack->dropped = false;
    if (session_is_up(jack->session)) {
        jack->present = true;
        jack->given_up_at = 0;
    } else if (jack->present && jack->given_up_at == 0) {
        jack->given_up_at = now + SILENCE_LIMIT;
    }
}

/* Returns when to try again; 0 if there is no need. */
static usec put_through(struct jack *jack, usec now)
{
    if (!session_is_up(jack->session) || jack->call.link != NULL ||
        jack->dialogue != NULL || jack->hang_up_by == NEVER)
        return 0;
    if (jack->hang_up_by != 0) {
        if (jack->station->output.head != NULL && now < jack->hang_up_by)
            return jack->hang_up_by;
        jack->hang_up_by = NEVER;
        line_hang_up(jack->line, "the host has ended");
    } else if (wants_menu(jack)) {
        jack->board->menu(jack, false);
    } else if (wanted_host(jack) != NULL) {
        if (now < jack->redial.at)
            return jack->redial.at;
        dial_host(jack, wanted_host(jack));
    }
    return 0;
}

static void on_timer(void *context)
{
    struct jack *jack = context;
    const usec now = loop_now();

    follow_station(jack, now);
    usec next = put_through(jack, now);
    route_input(jack);
    jack_publish(jack);
    next = jack_sooner(next, relay_advance(jack, now));
    next = jack_sooner(next, jack->given_up_at);
    timer_at(jack->alarm, next != 0 ? next : NEVER);
}

static void on_attention(void *context)
{
    struct jack *jack = context;

    jack->interrupted = true;
    jack->attention = session_last_input(jack->session);
    jack->escape.matched = 0;
    jack->escape.spoiled = false;
    jack->redial.at = 0;
    jack->redial.trial = 0;
    jack_stir(jack);
}

static void on_dropped(void *context)
{
    struct jack *jack = context;

    jack->dropped = jack->present || jack->dialogue != NULL;
    jack_stir(jack);
}

static void on_arriving(void *context)
{
    relay_look_at_echo(context);
}

static void on_stir(void *context)
{
    jack_stir(context);
}

void jack_plug_in(struct switchboard *board, struct line *line, struct session *session)
{
    static const struct hosting_handler handler = {on_arriving, route_hear,
                                                   on_attention, on_dropped, on_stir};
    const struct config *config = board->registry->config;
    struct jack *jack = xcheck(malloc(sizeof *jack));

    *jack = (struct jack){
        .board = board,
        .line = line,
        .session = session,
        .station = session_station(session),
        .profile = config_profile(&line_config(line)->settings,
                                  &session_config(session)->settings),
        .timer = timer_new(on_timer, jack),
        .alarm = timer_new(on_timer, jack),
        .restored = session_last_input(session),
    };
    for (size_t i = 0; session_called(session) != 0 && i < config->host_count; i++)
        if (host_number(config->hosts[i]) == session_called(session))
            jack->called = config->hosts[i];
    /* The restart has ended any call on a dial-up line. */
    if (is_dial_up(jack))
        session_drop_host_output(session);
    if (jack->called == NULL || is_dial_up(jack))
        jack_forget_call(jack);
    LIST_INSERT_HEAD(&board->jacks, jack, link);
    index_add(&board->owners, session_owner(session), jack);
    session_set_hosting(session, &handler, jack);
    jack_publish(jack);
    jack_stir(jack);
}

void jack_unplug(struct jack *jack)
{
    end_dialogue(jack);
    dial_hang_up(jack);
    session_set_hosting(jack->session, NULL, NULL);
    timer_free(jack->timer);
    timer_free(jack->alarm);
    index_remove(&jack->board->owners, session_owner(jack->session));
    LIST_REMOVE(jack, link);
    free(jack);
}
