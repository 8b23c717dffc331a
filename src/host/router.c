/* Decides, whenever anything changes, what a station should be connected to. */
#include "host/router.h"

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

struct switchboard *router_board(const struct router *router)
{
    return router->board;
}

const struct config *router_config(const struct router *router)
{
    return router->board->registry->config;
}

struct registry *router_registry(const struct router *router)
{
    return router->board->registry;
}

struct session *router_session(const struct router *router)
{
    return router->session;
}

const struct profile *router_profile(const struct router *router)
{
    return &router->profile;
}

const struct host_config *router_host(const struct router *router)
{
    return router->call.host;
}

void router_wake(struct router *router)
{
    timer_soon(router->timer);
}

void router_print(struct router *router, const char *text, size_t length)
{
    if (length > 0)
        router->mid_line = text[length - 1] != '\n';
    session_write(router->session, ORIGIN_HOST, text, length);
}

void router_say(struct router *router, const char *format, ...)
{
    va_list arguments;

    va_start(arguments, format);
    char *text = xvasprintf(format, arguments);
    va_end(arguments);
    router_print(router, text, strlen(text));
    free(text);
}

static const struct host_config *wanted_host(const struct router *router)
{
    return router->called != NULL ? router->called
                                  : session_config(router->session)->host;
}

static bool wants_menu(const struct router *router)
{
    return session_config(router->session)->menu && router->board->menu != NULL &&
           router->called == NULL;
}

void router_publish(struct router *router)
{
    const struct host_config *host = wanted_host(router);
    const bool hosted = router->call.link != NULL && router->dialogue == NULL;

    if (router->station->hosted != hosted) {
        router->station->hosted = hosted;
        line_wake(router->line);
    }
    if (router->dialogue != NULL || router->escape.found != 0 || wants_menu(router))
        session_set_host(router->session, "menu");
    else
        session_set_host(router->session, host != NULL ? host->name : NULL);
}

static void end_dialogue(struct router *router)
{
    const struct dialogue *dialogue = router->dialogue;

    router->dialogue = NULL;
    buffer_free(&router->typed);
    if (dialogue != NULL)
        dialogue->ended(router->dialogue_context);
}

void router_converse(struct router *router, const struct dialogue *dialogue,
                     void *context)
{
    end_dialogue(router);
    router->dialogue = dialogue;
    router->dialogue_context = context;
    router_publish(router);
    router_wake(router);
}

void router_return(struct router *router)
{
    if (router->dialogue != NULL)
        records_ask_repaint(router);
    end_dialogue(router);
    router->call.look_again = loop_now();
    router_wake(router);
}

void router_forget_call(struct router *router)
{
    router->called = NULL;
    router->redial = (struct redial){0};
    session_set_called(router->session, 0);
}

void router_hang_up(struct router *router)
{
    if (router->call.connected)
        log_info("station %s has hung up on %s", session_config(router->session)->name,
                 router->call.host->name);
    dial_hang_up(router);
    router_forget_call(router);
    router_wake(router);
}

bool router_call(struct router *router, const struct host_config *host,
                 struct error *error)
{
    const struct station_config *station = session_config(router->session);

    if (!router->present)
        return error_set(error, "%s is not up", station->name);
    if (host->kind == HOST_TN3270 && !router->profile.has_records)
        return error_set(error, "%s serves only 3270s", host->name);
    if (host != router->call.host) {
        router_hang_up(router);
        router->called = host != station->host ? host : NULL;
        router_publish(router);
        session_set_called(router->session, router->called ? host_number(host) : 0);
        dial_host(router, host);
    }
    router_return(router);
    return true;
}

static bool is_dial_up(const struct router *router)
{
    const struct line_config *line = line_config(router->line);

    return session_config(router->session)->hang_up ||
           (line->device.modem.mode == MODEM_MODE_DIAL_UP && line->station_count == 1);
}

void router_note_logout(struct router *router)
{
    if (is_dial_up(router))
        router->hang_up_by = loop_now() + LAST_WORDS_LIMIT;
}

/* The operator has gone, and the next one inherits nothing. */
static void clear_down(struct router *router)
{
    if (session_host(router->session) != NULL) {
        /* The last thing that was typed still counts. */
        if (router->dialogue == NULL)
            route_input(router);
        router_hang_up(router);
        end_dialogue(router);
        session_drop_host_output(router->session);
        router->stale = session_last_input(router->session);
    }
    router->escape = (struct escape){0};
    router->present = router->interrupted = false;
    router->given_up_at = router->hang_up_by = 0;
}

static void follow_station(struct router *router, usec now)
{
    if (router->dropped || (router->given_up_at != 0 && now >= router->given_up_at))
        clear_down(router);
    router->dropped = false;
    if (session_is_up(router->session)) {
        router->present = true;
        router->given_up_at = 0;
    } else if (router->present && router->given_up_at == 0) {
        router->given_up_at = now + SILENCE_LIMIT;
    }
}

/* Returns when to try again; 0 if there is no need. */
static usec put_through(struct router *router, usec now)
{
    if (!session_is_up(router->session) || router->call.link != NULL ||
        router->dialogue != NULL || router->hang_up_by == NEVER)
        return 0;
    if (router->hang_up_by != 0) {
        if (router->station->output.head != NULL && now < router->hang_up_by)
            return router->hang_up_by;
        router->hang_up_by = NEVER;
        line_hang_up(router->line, "the host has ended");
    } else if (wants_menu(router)) {
        router->board->menu(router, false);
    } else if (wanted_host(router) != NULL) {
        if (now < router->redial.at)
            return router->redial.at;
        dial_host(router, wanted_host(router));
    }
    return 0;
}

static void on_timer(void *context)
{
    struct router *router = context;
    const usec now = loop_now();

    follow_station(router, now);
    usec next = put_through(router, now);
    route_input(router);
    router_publish(router);
    next = router_sooner(next, relay_advance(router, now));
    next = router_sooner(next, router->given_up_at);
    timer_at(router->alarm, next != 0 ? next : NEVER);
}

static void on_attention(void *context)
{
    struct router *router = context;

    router->interrupted = true;
    router->attention = session_last_input(router->session);
    router->escape.matched = 0;
    router->escape.spoiled = false;
    router->redial.at = 0;
    router->redial.trial = 0;
    router_wake(router);
}

static void on_dropped(void *context)
{
    struct router *router = context;

    router->dropped = router->present || router->dialogue != NULL;
    router_wake(router);
}

static void on_arriving(void *context)
{
    relay_look_at_echo(context);
}

static void on_changed(void *context)
{
    router_wake(context);
}

void router_open(struct switchboard *board, struct line *line, struct session *session)
{
    static const struct hosting_handler handler = {
        on_arriving, route_hear, on_attention, on_dropped, on_changed};
    const struct config *config = board->registry->config;
    struct router *router = xcheck(malloc(sizeof *router));

    *router = (struct router){
        .board = board,
        .line = line,
        .session = session,
        .station = session_station(session),
        .profile = config_profile(&line_config(line)->settings,
                                  &session_config(session)->settings),
        .timer = timer_new(on_timer, router),
        .alarm = timer_new(on_timer, router),
        .restored = session_last_input(session),
    };
    for (size_t i = 0; session_called(session) != 0 && i < config->host_count; i++)
        if (host_number(config->hosts[i]) == session_called(session))
            router->called = config->hosts[i];
    /* The restart has ended any call on a dial-up line. */
    if (is_dial_up(router))
        session_drop_host_output(session);
    if (router->called == NULL || is_dial_up(router))
        router_forget_call(router);
    LIST_INSERT_HEAD(&board->routers, router, link);
    index_add(&board->owners, session_owner(session), router);
    session_set_hosting(session, &handler, router);
    router_publish(router);
    router_wake(router);
}

void router_close(struct router *router)
{
    end_dialogue(router);
    dial_hang_up(router);
    session_set_hosting(router->session, NULL, NULL);
    timer_free(router->timer);
    timer_free(router->alarm);
    index_remove(&router->board->owners, session_owner(router->session));
    LIST_REMOVE(router, link);
    free(router);
}
