#include "telnet/prompt.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "access/access.h"
#include "telnet/keys.h"
#include "util/alloc.h"
#include "util/nearest.h"

enum {
    /* One more than any command takes, so that too many can be told. */
    MOST_WORDS = 4
};

struct request {
    const struct registry *registry;
    const char *user;
    char **arguments;
    size_t count;
    struct buffer *reply;
    struct prompt_result result;
};

struct command {
    const char *name;
    const char *usage;
    size_t least, most; /* arguments */
    void (*run)(struct request *request);
    const char *summary; /* NULL for another spelling, which help leaves out */
};

static bool may(const struct request *request, enum right right, const char *name)
{
    return access_may(request->registry->config, request->user, right, name);
}

static void refuse(struct request *request, const char *verb, const char *name)
{
    request->result.kind = PROMPT_REFUSED;
    snprintf(request->result.refusal, sizeof request->result.refusal,
             "no right to %s %s", verb, name);
}

/* The user's stations, in the order of the configuration. Start with a zeroed place. */
struct place {
    size_t line, station;
};

static struct session *next_session(const struct request *request, struct place *place)
{
    const struct registry *registry = request->registry;

    for (; place->line < registry->line_count; place->line++, place->station = 0) {
        const struct line *line = registry->lines[place->line];

        while (place->station < line_config(line)->station_count) {
            struct session *session = line_session(line, place->station++);

            if (may(request, RIGHT_WATCH, session_config(session)->name))
                return session;
        }
    }
    return NULL;
}

static void offer_stations(const struct request *request, struct nearest *nearest)
{
    const struct session *session;

    for (struct place place = {0}; (session = next_session(request, &place)) != NULL;)
        nearest_offer(nearest, session_config(session)->name);
}

static void list_stations(const struct request *request)
{
    struct buffer *reply = request->reply;
    const struct session *session;
    int width = 0;

    for (struct place place = {0}; (session = next_session(request, &place)) != NULL;)
        width = GREATER(width, (int)strlen(session_config(session)->name));
    if (width == 0)
        buffer_add_text(reply, "There are no stations.\n");

    for (struct place place = {0}; (session = next_session(request, &place)) != NULL;) {
        const struct session_status status = session_status(session);
        const struct peer *holder = session_attached(session);

        buffer_printf(reply, "  %-*s  %s", width, status.name, status.state);
        if (status.host != NULL)
            buffer_printf(reply, ", on %s", status.host);
        if (holder != NULL)
            buffer_printf(reply, ", attached by %s", holder->name);
        if (status.unread > 0)
            buffer_printf(reply, ", %zu unread", status.unread);
        if (status.queued > 0)
            buffer_printf(reply, ", %zu queued", status.queued);
        buffer_add_byte(reply, '\n');
    }
}

/* A TN3270 host can be called only from a 3270. */
static bool takes_calls(const struct host_config *host)
{
    return host->callable && host->kind != HOST_TN3270;
}

static void list_hosts(const struct request *request)
{
    const struct config *config = request->registry->config;
    struct buffer *reply = request->reply;
    size_t count = 0;

    for (size_t i = 0; i < config->host_count; i++)
        if (takes_calls(config->hosts[i]) &&
            may(request, RIGHT_CALL, config->hosts[i]->name))
            buffer_printf(reply, "%s%s", count++ == 0 ? "Hosts to call: " : ", ",
                          config->hosts[i]->name);
    if (count > 0)
        buffer_add_byte(reply, '\n');
}

/* One that the user may not watch is not admitted to exist. */
static struct session *find_session(struct request *request, const char *word)
{
    struct error error;
    struct session *session = registry_session(request->registry, word, &error);

    if (session == NULL || may(request, RIGHT_WATCH, session_config(session)->name))
        return session;
    refuse(request, "use", session_config(session)->name);
    return NULL;
}

static struct session *named_session(struct request *request)
{
    struct nearest nearest = {.word = request->arguments[0]};
    struct session *session = find_session(request, nearest.word);

    if (session != NULL)
        return session;
    offer_stations(request, &nearest);
    buffer_printf(request->reply, "there is no station \"%.40s\"", nearest.word);
    if (nearest.best != NULL)
        buffer_printf(request->reply, "; did you mean \"%s\"?", nearest.best);
    buffer_add_byte(request->reply, '\n');
    return NULL;
}

static void run_attach(struct request *request)
{
    struct session *session = named_session(request);
    const bool forced = request->count > 1;

    if (session == NULL)
        return;
    const char *name = session_config(session)->name;
    const struct peer *holder = session_attached(session);
    if (!may(request, RIGHT_ATTACH, name)) {
        buffer_printf(request->reply, "you may not attach; \"watch %s\" looks on\n",
                      name);
        refuse(request, "attach", name);
        return;
    }
    if (forced && strcasecmp(request->arguments[1], "force") != 0)
        buffer_add_text(request->reply, "only \"force\" may follow the name\n");
    else if (holder != NULL && !forced)
        buffer_printf(request->reply,
                      "%s is attached by %s\n"
                      "\"attach %s force\" displaces them; \"watch %s\" looks on\n",
                      name, holder->name, name, name);
    else
        request->result = (struct prompt_result){PROMPT_ATTACH, .session = session};
}

static void run_watch(struct request *request)
{
    struct session *session = named_session(request);

    if (session != NULL)
        request->result = (struct prompt_result){PROMPT_WATCH, .session = session};
}

/* One that is not callable is not admitted to exist. */
static void run_call(struct request *request)
{
    const struct config *config = request->registry->config;

    for (size_t i = 0; i < config->host_count; i++) {
        const struct host_config *host = config->hosts[i];

        if (!takes_calls(host) || strcasecmp(host->name, request->arguments[0]) != 0)
            continue;
        if (may(request, RIGHT_CALL, host->name)) {
            request->result = (struct prompt_result){PROMPT_CALL, .host = host};
            return;
        }
        refuse(request, "call", host->name);
    }
    buffer_printf(request->reply, "no callable host \"%.40s\"\n",
                  request->arguments[0]);
    list_hosts(request);
}

static void run_list(struct request *request)
{
    list_stations(request);
    list_hosts(request);
}

static void run_quit(struct request *request)
{
    request->result.kind = PROMPT_QUIT;
}

static void run_help(struct request *request);

static const struct command commands[] = {
    {"attach", "attach NAME [force]", 1, 2, run_attach,
     "talk to a station; NAME alone does the same"},
    {"watch", "watch NAME", 1, 1, run_watch, "see both directions, and type nothing"},
    {"call", "call HOST", 1, 1, run_call, "be a terminal on a host"},
    {"list", "list", 0, 0, run_list,
     "show the stations and their state, and the hosts"},
    {"help", "help", 0, 1, run_help, "show this"},
    {"quit", "quit", 0, 0, run_quit, "disconnect"},
    {"?", "?", 0, 1, run_help, NULL},
    {"exit", "exit", 0, 0, run_quit, NULL},
};

static void run_help(struct request *request)
{
    for (size_t i = 0; i < COUNT(commands); i++) {
        if (commands[i].summary != NULL)
            buffer_printf(request->reply, "  %-21s%s\n", commands[i].usage,
                          commands[i].summary);
    }
    buffer_add_text(request->reply,
                    "At a station, Ctrl-C stops the printer, and " KEY_PROMPT_NAME
                    " returns to this prompt.\n"
                    "From nc, or a client that sends whole lines, press Enter after "
                    "the " KEY_PROMPT_NAME ".\n");
}

/* A station's name is short for attaching to it, and outranks a mere spelling. */
static const struct command *find_command(struct request *request)
{
    const char *word = request->arguments[0];
    const bool is_station = find_session(request, word) != NULL;

    for (size_t i = 0; i < COUNT(commands); i++) {
        if (strcasecmp(word, commands[i].name) == 0 &&
            (commands[i].summary != NULL || !is_station)) {
            request->arguments++;
            request->count--;
            return &commands[i];
        }
    }
    return is_station ? &commands[0] : NULL;
}

static void suggest(struct request *request)
{
    struct nearest nearest = {.word = request->arguments[0]};

    offer_stations(request, &nearest);
    for (size_t i = 0; i < COUNT(commands); i++) {
        if (commands[i].summary != NULL)
            nearest_offer(&nearest, commands[i].name);
    }
    buffer_printf(request->reply, "no command or station \"%.40s\"%s\n", nearest.word,
                  nearest.best != NULL ? nearest_hint(&nearest) : "; try help");
}

static void dispatch(struct request *request)
{
    const struct command *command = find_command(request);

    if (command == NULL)
        suggest(request);
    else if (request->count < command->least || request->count > command->most)
        buffer_printf(request->reply, "usage: %s\n", command->usage);
    else
        command->run(request);
}

struct prompt_result prompt_run(const struct registry *registry, const char *user,
                                const char *line, struct buffer *reply)
{
    char *words[MOST_WORDS];
    struct request request = {
        .registry = registry, .user = user, .arguments = words, .reply = reply};
    char *copy = xstrdup(line);
    char *rest = NULL;

    for (char *word = strtok_r(copy, " \t", &rest);
         word != NULL && request.count < MOST_WORDS;
         word = strtok_r(NULL, " \t", &rest))
        words[request.count++] = word;
    if (request.count > 0)
        dispatch(&request);
    free(copy);
    return request.result;
}

void prompt_greet(const struct registry *registry, const char *user,
                  struct buffer *reply)
{
    /* nc shows our offer of options as rubbish: leave that on a line of its own. */
    buffer_add_text(reply, "\n" PACKAGE_STRING ", front-end processor\n\n");
    run_list(&(struct request){.registry = registry, .user = user, .reply = reply});
    buffer_add_text(reply,
                    "\nType a station's name to attach, or help. " KEY_PROMPT_NAME
                    " returns to this prompt.\n");
}
