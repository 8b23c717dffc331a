#include "telnet/prompt.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "access/access.h"
#include "config/lookup.h"
#include "menu/command.h"
#include "telnet/keys.h"
#include "util/alloc.h"
#include "util/nearest.h"

enum {
    /* One more than any command takes, so that too many can be told. */
    MOST_WORDS = 4
};

struct request {
    const struct registry *registry;
    const struct prompt_user *user;
    struct directory directory; /* of what the user may watch or call */
    const char *line;
    char **arguments;
    size_t count;
    struct buffer *reply;
    struct prompt_result result;
};

/* Which of a command and a station is meant, if they have one name. */
enum rank {
    BEFORE_STATIONS,
    AFTER_STATIONS,
};

struct command {
    const char *name;
    const char *usage;
    size_t least, most; /* arguments */
    void (*run)(struct request *request);
    const char *summary; /* NULL for another spelling, which is typed in full */
    enum rank rank;
};

static bool may(const struct request *request, enum right right, const char *name)
{
    return access_may(request->registry->config, request->user->name, right, name);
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

/* A TN3270 host can be called only from a 3270. */
static bool takes_calls(const struct host_config *host)
{
    return host->callable && host->kind != HOST_TN3270;
}

static void make_directory(struct request *request)
{
    const struct config *config = request->registry->config;
    const struct session *session;

    for (struct place place = {0}; (session = next_session(request, &place)) != NULL;)
        name_list_add(&request->directory.stations, session_config(session)->name);
    for (size_t i = 0; i < config->host_count; i++)
        if (takes_calls(config->hosts[i]) &&
            may(request, RIGHT_CALL, config->hosts[i]->name))
            name_list_add(&request->directory.hosts, config->hosts[i]->name);
}

static struct search search(const char *word, const struct name_list *list)
{
    return names_search(names_next_word(&word), list);
}

/* If so, the user has been asked which. */
static bool is_ambiguous(const struct request *request, const struct search *found)
{
    struct error error;

    if (found->name == NULL || names_settle(found, "", &error))
        return false;
    buffer_printf(request->reply, "%s\n", error.text);
    return true;
}

static void offer_names(const struct name_list *list, struct nearest *nearest)
{
    for (size_t i = 0; i < list->count; i++)
        nearest_offer(nearest, list->names[i]);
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

static void list_hosts(const struct request *request)
{
    const struct name_list *hosts = &request->directory.hosts;

    for (size_t i = 0; i < hosts->count; i++)
        buffer_printf(request->reply, "%s%s", i == 0 ? "Hosts to call: " : ", ",
                      hosts->names[i]);
    if (hosts->count > 0)
        buffer_add_byte(request->reply, '\n');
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

    const struct search found = search(nearest.word, &request->directory.stations);
    if (is_ambiguous(request, &found))
        return NULL;
    if (found.name != NULL)
        return find_session(request, found.name);
    offer_names(&request->directory.stations, &nearest);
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
    if (forced &&
        strncasecmp(request->arguments[1], "force", strlen(request->arguments[1])) != 0)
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
    const struct search found =
        search(request->arguments[0], &request->directory.hosts);
    const char *name = found.name != NULL ? found.name : request->arguments[0];

    if (is_ambiguous(request, &found))
        return;
    for (size_t i = 0; i < config->host_count; i++) {
        const struct host_config *host = config->hosts[i];

        if (!takes_calls(host) || strcasecmp(host->name, name) != 0)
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

static void run_hosts(struct request *request)
{
    list_hosts(request);
    if (request->directory.hosts.count == 0)
        buffer_add_text(request->reply, "no host is callable\n");
}

/* The menu decides which host is meant, if any. */
static void run_sign_on(struct request *request)
{
    const char *rest = request->line;
    struct menu_command command;
    struct error never;

    names_next_word(&rest);
    char *line = xasprintf("logon %s", rest);
    if (menu_command_parse(line, &request->directory, &command, &never) &&
        command.kind == MENU_CALL)
        request->result = (struct prompt_result){
            PROMPT_CALL, .host = config_host(request->registry->config, command.name)};
    else
        run_hosts(request);
    free(line);
}

static void run_back(struct request *request)
{
    if (request->user->has_call)
        request->result.kind = PROMPT_BACK;
    else
        buffer_add_text(request->reply, "no call\n");
}

static void run_hang_up(struct request *request)
{
    if (request->user->has_call)
        request->result.kind = PROMPT_HANG_UP;
    else
        buffer_add_text(request->reply, "no call\n");
}

static void run_send(struct request *request)
{
    struct session *session = named_session(request);
    const char *text = request->line;

    if (session == NULL)
        return;
    const char *name = session_config(session)->name;
    names_next_word(&text);
    names_next_word(&text);
    if (!may(request, RIGHT_ATTACH, name)) {
        buffer_printf(request->reply, "you may not send to %s\n", name);
        refuse(request, "send to", name);
    } else if (session_traffic(session) == TRAFFIC_BYTES) {
        buffer_printf(request->reply, "%s takes no text\n", name);
    } else {
        request->result =
            (struct prompt_result){PROMPT_SEND, .session = session, .text = text};
    }
}

static void run_escape(struct request *request)
{
    uint8_t key = request->user->escape;
    struct error error;

    if (request->count > 0 && !keys_parse_escape(request->arguments[0], &key, &error)) {
        buffer_printf(request->reply, "%s\n", error.text);
        return;
    }
    buffer_printf(request->reply, "Ctrl-%c returns to this prompt\n", keys_letter(key));
    request->result = (struct prompt_result){PROMPT_ESCAPE, .escape = key};
}

static void run_who(struct request *request)
{
    list_stations(request);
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
     "talk to a station; NAME alone does the same", BEFORE_STATIONS},
    {"watch", "watch NAME", 1, 1, run_watch, "see both directions, and type nothing",
     BEFORE_STATIONS},
    {"send", "send NAME TEXT", 2, MOST_WORDS, run_send, "leave a message at a station",
     AFTER_STATIONS},
    {"call", "call HOST", 1, 1, run_call,
     "be a terminal on a host; HOST alone does the same", BEFORE_STATIONS},
    {"back", "back", 0, 0, run_back, "return to the call", AFTER_STATIONS},
    {"hangup", "hangup", 0, 0, run_hang_up, "end the call", AFTER_STATIONS},
    {"list", "list", 0, 0, run_list, "show the stations and their state, and the hosts",
     BEFORE_STATIONS},
    {"who", "who", 0, 0, run_who, "show the stations", AFTER_STATIONS},
    {"hosts", "hosts", 0, 0, run_hosts, "show the hosts", AFTER_STATIONS},
    {"escape", "escape [KEY]", 0, 1, run_escape,
     "choose the key that returns to this prompt", AFTER_STATIONS},
    {"help", "help", 0, 1, run_help, "show this", BEFORE_STATIONS},
    {"quit", "quit", 0, 0, run_quit, "disconnect", BEFORE_STATIONS},
    {"?", "?", 0, 1, run_help, NULL, AFTER_STATIONS},
    {"exit", "exit", 0, 0, run_quit, NULL, AFTER_STATIONS},
    {"logon", "logon", 0, MOST_WORDS, run_sign_on, NULL, AFTER_STATIONS},
    {"login", "login", 0, MOST_WORDS, run_sign_on, NULL, AFTER_STATIONS},
    {"logoff", "logoff", 0, 0, run_hang_up, NULL, AFTER_STATIONS},
    {"logout", "logout", 0, 0, run_hang_up, NULL, AFTER_STATIONS},
    {"bye", "bye", 0, 0, run_hang_up, NULL, AFTER_STATIONS},
};

static void run_help(struct request *request)
{
    for (size_t i = 0; i < COUNT(commands); i++) {
        if (commands[i].summary != NULL)
            buffer_printf(request->reply, "  %-21s%s\n", commands[i].usage,
                          commands[i].summary);
    }
    buffer_printf(
        request->reply,
        "Commands and names may be cut short.\n"
        "At a station, Ctrl-C stops the printer, and Ctrl-%c returns to this prompt.\n"
        "In a call it does too; strike it twice to send it to the host.\n"
        "From nc, or a client that sends whole lines, press Enter after that key.\n",
        keys_letter(request->user->escape));
}

static const struct command *search_commands(struct search *found)
{
    const struct command *command = NULL;

    for (size_t i = 0; i < COUNT(commands); i++)
        if (names_offer(found, commands[i].name,
                        commands[i].summary != NULL ? FIT_PREFIX : FIT_EXACT))
            command = &commands[i];
    return command;
}

static void suggest(struct request *request)
{
    struct nearest nearest = {.word = request->arguments[0]};

    offer_names(&request->directory.stations, &nearest);
    offer_names(&request->directory.hosts, &nearest);
    for (size_t i = 0; i < COUNT(commands); i++) {
        if (commands[i].summary != NULL)
            nearest_offer(&nearest, commands[i].name);
    }
    buffer_printf(request->reply, "no command or station \"%.40s\"%s\n", nearest.word,
                  nearest.best != NULL ? nearest_hint(&nearest) : "; try help");
}

static void run(struct request *request, const struct command *command)
{
    if (request->count < command->least || request->count > command->most)
        buffer_printf(request->reply, "usage: %s\n", command->usage);
    else
        command->run(request);
}

/* A name alone is short for attaching or calling. As at the menu, the better fit wins,
 * and a command wins a tie; but a station's whole name outranks most commands. */
static void dispatch(struct request *request)
{
    const char *word = request->arguments[0];
    struct search verb = {.word = {word, strlen(word)}};
    const struct command *command = search_commands(&verb);
    const struct search none = {0};
    const bool is_alone = request->count == 1;
    const struct search host =
        is_alone ? search(word, &request->directory.hosts) : none;
    const struct search station =
        is_alone ? search(word, &request->directory.stations) : none;
    const bool outranks = verb.fit == FIT_EXACT && command->rank == BEFORE_STATIONS;

    if ((!outranks && find_session(request, word) != NULL) ||
        station.fit > GREATER(verb.fit, host.fit)) {
        run(request, &commands[0]);
    } else if (host.fit > verb.fit && host.fit == station.fit) {
        buffer_printf(request->reply, "attach %s or call %s?\n", station.name,
                      host.name);
    } else if (host.fit > verb.fit) {
        run_call(request);
    } else if (command == NULL) {
        suggest(request);
    } else if (!is_ambiguous(request, &verb)) {
        request->result.kind = PROMPT_NOTHING; /* no hidden station was meant */
        request->arguments++;
        request->count--;
        run(request, command);
    }
}

struct prompt_result prompt_run(const struct registry *registry,
                                const struct prompt_user *user, const char *line,
                                struct buffer *reply)
{
    char *words[MOST_WORDS];
    struct request request = {.registry = registry,
                              .user = user,
                              .line = line,
                              .arguments = words,
                              .reply = reply};
    char *copy = xstrdup(line);
    char *rest = NULL;

    for (char *word = strtok_r(copy, " \t", &rest);
         word != NULL && request.count < MOST_WORDS;
         word = strtok_r(NULL, " \t", &rest))
        words[request.count++] = word;
    make_directory(&request);
    if (request.count > 0)
        dispatch(&request);
    directory_free(&request.directory);
    free(copy);
    return request.result;
}

void prompt_greet(const struct registry *registry, const char *user,
                  struct buffer *reply)
{
    struct request request = {.registry = registry,
                              .user = &(struct prompt_user){.name = user},
                              .reply = reply};

    /* nc shows our offer of options as rubbish: leave that on a line of its own. */
    buffer_add_text(reply, "\n" PACKAGE_STRING ", front-end processor\n\n");
    make_directory(&request);
    run_list(&request);
    directory_free(&request.directory);
    buffer_printf(
        reply,
        "\nType a station's name to attach, or help. Ctrl-%c returns to this prompt.\n",
        keys_letter(KEY_PROMPT));
}
