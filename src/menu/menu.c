#include "menu/menu.h"

#include <stdlib.h>
#include <string.h>

#include "config/lookup.h"
#include "menu/command.h"
#include "menu/diagnostic.h"
#include "util/alloc.h"

#define PROMPT "fepd: "

struct menu {
    struct router *router; /* NULL once the dialogue has ended */
    unsigned holders;      /* the switchboard, and each answer that is still to come */
    bool comparing;        /* the next line is this station's own stored compare */
};

/* An answer that may outlast the dialogue: from the store, or from another operator. */
struct pending {
    struct menu *menu;
    char *station;
};

static void release(struct menu *menu)
{
    if (--menu->holders == 0)
        free(menu);
}

static struct pending *pending_new(struct menu *menu, const char *station)
{
    struct pending *pending = xcalloc(1, sizeof *pending);

    *pending = (struct pending){menu, xstrdup(station)};
    menu->holders++;
    return pending;
}

static void pending_free(struct pending *pending)
{
    release(pending->menu);
    free(pending->station);
    free(pending);
}

static void reply(const struct menu *menu, const char *words)
{
    router_say(menu->router, "%s\n" PROMPT, words);
}

static const struct station_config *own_config(const struct menu *menu)
{
    return session_config(router_session(menu->router));
}

static bool may_call(const struct menu *menu, const struct host_config *host)
{
    return host->callable || host == own_config(menu)->host;
}

static struct directory make_directory(const struct menu *menu)
{
    const struct config *config = router_config(menu->router);
    struct directory directory = {0};

    for (size_t i = 0; i < config->host_count; i++)
        if (may_call(menu, config->hosts[i]))
            name_list_add(&directory.hosts, config->hosts[i]->name);
    for (size_t i = 0; i < config->line_count; i++) {
        const struct line_config *line = config->lines[i];

        for (size_t j = 0; j < line->station_count + line->group_count; j++)
            name_list_add(&directory.stations, line->stations[j].name);
    }
    return directory;
}

static struct session *find_station(const struct menu *menu, const char *name)
{
    struct error never;

    return name != NULL ? registry_session(router_registry(menu->router), name, &never)
                        : router_session(menu->router);
}

static void go_back(struct menu *menu, const struct menu_command *command)
{
    (void)command;
    if (router_host(menu->router) == NULL && own_config(menu)->menu)
        reply(menu, "no call");
    else
        router_return(menu->router);
}

static void call(struct menu *menu, const struct menu_command *command)
{
    const struct host_config *host =
        config_host(router_config(menu->router), command->name);
    struct error error;

    if (host == router_host(menu->router))
        router_return(menu->router);
    else if (!router_call(menu->router, host, &error))
        reply(menu, error.text);
}

static void hang_up(struct menu *menu, const struct menu_command *command)
{
    const bool connected = router_host(menu->router) != NULL;

    (void)command;
    if (connected)
        router_hang_up(menu->router);
    reply(menu, connected ? "hung up" : "no call");
}

static void list_hosts(struct menu *menu, const struct menu_command *command)
{
    struct directory directory = make_directory(menu);
    const struct name_list *hosts = &directory.hosts;

    (void)command;
    for (size_t i = 0; i < hosts->count; i++)
        router_say(menu->router, "%s%s", i == 0 ? "call " : ", ", hosts->names[i]);
    reply(menu, hosts->count > 0 ? "" : "no host is callable");
    directory_free(&directory);
}

/* Paper is slow, so stations that are off are only counted. */
static void list_stations(struct menu *menu, const struct menu_command *command)
{
    struct directory directory = make_directory(menu);
    size_t off = 0;

    (void)command;
    for (size_t i = 0; i < directory.stations.count; i++) {
        const char *name = directory.stations.names[i];
        const struct session *session = find_station(menu, name);
        const struct router *router =
            switchboard_router(router_board(menu->router), session);

        if (session_config(session)->settings.role != ROLE_STATION)
            router_say(menu->router, "%s (group)\n", name);
        else if (strcmp(session_status(session).state, "up") != 0)
            off++;
        else if (router == menu->router)
            router_say(menu->router, "%s (you)\n", name);
        else if (router != NULL && router_host(router) != NULL)
            router_say(menu->router, "%s on %s\n", name, router_host(router)->name);
        else
            router_say(menu->router, "%s\n", name);
    }
    if (off > 0)
        router_say(menu->router, "%zu off\n", off);
    router_say(menu->router, PROMPT);
    directory_free(&directory);
}

static void stored(void *context, const char *failure)
{
    struct pending *pending = context;
    struct router *router = pending->menu->router;

    if (router != NULL && failure != NULL)
        router_say(router, "not sent: %s\n" PROMPT, failure);
    else if (router != NULL)
        router_say(router, "stored for %s\n" PROMPT, pending->station);
    pending_free(pending);
}

/* A message is switched text under another heading. */
static void deliver(struct menu *menu, const struct menu_command *command)
{
    const bool test = command->kind == MENU_ROUTINE;
    struct session *session = find_station(menu, command->name);
    struct pending *pending = pending_new(menu, command->name);
    struct buffer text = {0};
    struct error error;

    buffer_printf(&text,
                  test ? "\ntest from %s:\n" : "\nfrom %s: ", own_config(menu)->name);
    if (!diagnostic_message(router_board(menu->router), router_registry(menu->router),
                            session, test ? command->routine : ROUTINE_SWITCH,
                            command->text, &text, &error) ||
        !session_send(session, buffer_text(&text), text.length, stored, pending,
                      &error))
        stored(pending, error.text);
    buffer_free(&text);
}

static void compared(void *context, const struct comparison *result)
{
    struct pending *pending = context;

    if (pending->menu->router != NULL)
        router_say(pending->menu->router, "\n%s: %s\n" PROMPT, pending->station,
                   result != NULL ? result->words : "test ended");
    pending_free(pending);
}

/* One operator may not take a line that another means for a host or a client. */
static bool is_busy(const struct menu *menu, const struct session *session)
{
    const struct router *router =
        switchboard_router(router_board(menu->router), session);

    return session_attached(session) != NULL ||
           (router != NULL && router_host(router) != NULL);
}

static void compare_other(struct menu *menu, struct session *session, const char *name)
{
    struct error error;

    if (is_busy(menu, session)) {
        router_say(menu->router, "%s is busy\n" PROMPT, name);
        return;
    }
    struct pending *pending = pending_new(menu, name);

    if (diagnostic_compare(router_board(menu->router), session, compared, pending,
                           &error)) {
        router_say(menu->router, "asked %s\n" PROMPT, name);
    } else {
        reply(menu, error.text);
        pending_free(pending);
    }
}

static struct test_text own_text(const struct menu *menu)
{
    return diagnostic_text(router_registry(menu->router), router_session(menu->router));
}

static void test_self(struct menu *menu, const struct menu_command *command)
{
    const struct test_text test = own_text(menu);
    struct buffer text = {0};

    routine_message(command->routine, &test, router_profile(menu->router),
                    command->text, &text);
    menu->comparing = command->routine == ROUTINE_COMPARE;
    router_say(menu->router, "%s%s", buffer_text(&text), menu->comparing ? "" : PROMPT);
    buffer_free(&text);
}

static void run_routine(struct menu *menu, const struct menu_command *command)
{
    struct session *session = find_station(menu, command->name);

    if (session == router_session(menu->router))
        test_self(menu, command);
    else if (command->routine == ROUTINE_COMPARE)
        compare_other(menu, session, command->name);
    else
        deliver(menu, command);
}

static void help(struct menu *menu, const struct menu_command *command)
{
    struct buffer text = {0};

    menu_command_help(command->text, &text);
    router_say(menu->router, "%s" PROMPT, buffer_text(&text));
    buffer_free(&text);
}

static void prompt(struct menu *menu, const struct menu_command *command)
{
    (void)command;
    router_say(menu->router, PROMPT);
}

/* Each ends with the prompt, now or later, or else ends the dialogue. */
static void (*const actions[])(struct menu *menu,
                               const struct menu_command *command) = {
    [MENU_NOTHING] = prompt, [MENU_CALL] = call,        [MENU_HANG_UP] = hang_up,
    [MENU_BACK] = go_back,   [MENU_HOSTS] = list_hosts, [MENU_WHO] = list_stations,
    [MENU_SEND] = deliver,   [MENU_HELP] = help,        [MENU_ROUTINE] = run_routine,
};

static void on_line(void *context, const char *text)
{
    struct menu *menu = context;
    struct menu_command command;
    struct error error;

    if (menu->comparing) {
        const struct test_text test = own_text(menu);
        const struct comparison result = routine_compare(&test, text);

        menu->comparing = false;
        reply(menu, result.words);
        return;
    }
    struct directory directory = make_directory(menu);

    if (menu_command_parse(text, &directory, &command, &error))
        actions[command.kind](menu, &command);
    else
        reply(menu, error.text);
    directory_free(&directory);
}

static void on_attention(void *context)
{
    struct menu *menu = context;

    menu->comparing = false;
    reply(menu, "");
}

static void on_ended(void *context)
{
    struct menu *menu = context;

    menu->router = NULL;
    release(menu);
}

void menu_start(struct router *router, bool escaped)
{
    static const struct dialogue dialogue = {on_line, on_attention, on_ended};
    struct menu *menu = xcalloc(1, sizeof *menu);

    *menu = (struct menu){.router = router, .holders = 1};
    router_converse(router, &dialogue, menu);
    if (!escaped)
        reply(menu, "type help or hosts");
    else if (router_host(router) != NULL)
        reply(menu, "type back, hangup or help");
    else
        router_say(router, PROMPT);
}
