#include "telnet/client.h"

#include <stdlib.h>
#include <string.h>

#include "io/log.h"
#include "telnet/connection.h"
#include "telnet/editor.h"
#include "telnet/keys.h"
#include "telnet/prompt.h"
#include "telnet/screen.h"
#include "util/alloc.h"
#include "util/utf8.h"

#define PATIENCE MINUTE
#define WAY_BACK KEY_PROMPT_NAME " returns to the prompt"

enum {
    BACKLOG_LIMIT = 256 * 1024,
    /* The session waits for an attached client, so only its own echo can reach this. */
    ATTACHED_BACKLOG_LIMIT = 4 * SESSION_INPUT_LIMIT,
};

enum state {
    AT_PROMPT,
    ATTACHED,
    WATCHING,
    LEAVING,
};

struct client {
    LIST_ENTRY(client) link;
    const struct plant *plant; /* NULL on a direct port */
    struct connection *connection;
    struct peer peer;
    struct editor editor;
    struct screen screen;
    enum state state;
    bool kept_session_waiting;
    bool interrupting;
    bool discarding;
    bool skips_enter; /* the one that carried KEY_PROMPT from a line-mode client */
    char name[];
};

/* Showing. */

static bool is_direct(const struct client *client)
{
    return client->plant == NULL;
}

static bool echoes(const struct client *client)
{
    return connection_echoes(client->connection) && client->state != WATCHING;
}

static void notify(struct client *client, const char *format, ...) PRINTF_LIKE(2, 3);

static void notify(struct client *client, const char *format, ...)
{
    va_list arguments;

    if (is_direct(client))
        return;
    va_start(arguments, format);
    char *words = xvasprintf(format, arguments);
    va_end(arguments);
    screen_notice(&client->screen, words);
    free(words);
}

static void show_prompt(struct client *client)
{
    screen_fresh_line(&client->screen);
    screen_text(&client->screen, PROMPT, strlen(PROMPT));
}

static void show_reply(struct client *client, struct buffer *reply)
{
    screen_text(&client->screen, buffer_text(reply), reply->length);
    buffer_free(reply);
}

static void flush(struct client *client)
{
    struct buffer *output = &client->screen.output;

    if (echoes(client))
        screen_echo(&client->screen, &client->editor.line);
    connection_send(client->connection, buffer_text(output), output->length);
    buffer_free(output);
}

/* Moving between states. */

static void enter(struct client *client, enum state state)
{
    session_leave(&client->peer);
    editor_clear(&client->editor);
    client->state = state;
    connection_allow_backlog(
        client->connection, state == ATTACHED ? ATTACHED_BACKLOG_LIMIT : BACKLOG_LIMIT);
    if (state == AT_PROMPT)
        show_prompt(client);
}

static void describe(struct client *client, const struct session *session)
{
    const struct session_status status = session_status(session);

    if (strcmp(status.state, "up") != 0)
        notify(client, "%s is %s; what is sent to it will wait", status.name,
               status.state);
    if (status.queued > 0 && status.waiting != NULL)
        notify(client, "output is waiting: %s", status.waiting);
}

static void attach(struct client *client, struct session *session)
{
    const char *name = session_config(session)->name;

    log_info("client %s: attached to %s", client->name, name);
    enter(client, ATTACHED);
    notify(client, "attached to %s; " WAY_BACK, name);
    describe(client, session);
    session_attach(session, &client->peer);
}

static void watch(struct client *client, struct session *session)
{
    enter(client, WATCHING);
    notify(client, "watching %s: < is from it, > is to it; " WAY_BACK,
           session_config(session)->name);
    describe(client, session);
    session_watch(session, &client->peer);
}

/* Keys. */

static void run_command(struct client *client, const char *line)
{
    struct buffer reply = {0};
    const struct order order = prompt_run(client->plant, line, &reply);

    show_reply(client, &reply);
    if (order.kind == ORDER_ATTACH)
        attach(client, order.session);
    else if (order.kind == ORDER_WATCH)
        watch(client, order.session);
    else
        enter(client, order.kind == ORDER_QUIT ? LEAVING : AT_PROMPT);
    /* One read may hold thousands of commands: let the backlog's bound see each. */
    flush(client);
}

static void keep_echo(struct client *client)
{
    if (echoes(client))
        screen_keep(&client->screen, &client->editor.line);
}

/* Passes on what the editor holds: a line if it was `entered`, or else a piece. */
static void submit(struct client *client, bool entered)
{
    keep_echo(client);
    if (entered && echoes(client)) {
        screen_text(&client->screen, "\n", 1);
        editor_remember(&client->editor);
    } else if (entered && !connection_echoes(client->connection)) {
        screen_returned(&client->screen);
    }

    struct buffer line = editor_take(&client->editor);
    if (client->state == ATTACHED && entered)
        buffer_add_byte(&line, '\n');
    if (client->state == ATTACHED && line.length > 0)
        session_write(client->peer.session, ORIGIN_CLIENT, buffer_text(&line),
                      line.length);
    else if (client->state == AT_PROMPT)
        run_command(client, buffer_text(&line));
    else if (client->state == WATCHING && entered)
        notify(client, "only watching; " WAY_BACK);
    buffer_free(&line);
}

static void interrupt(struct client *client, size_t unsent)
{
    editor_clear(&client->editor);
    client->interrupting = true;
    const size_t count = unsent + session_interrupt(client->peer.session);
    client->interrupting = false;
    notify(client, "interrupt: %zu character%s discarded", count,
           count == 1 ? "" : "s");
}

static void edit(struct client *client, uint32_t key)
{
    /* A client that edits for itself means a backspace to be printed. */
    client->editor.overstrikes = client->state == ATTACHED && !echoes(client);
    client->screen.echo_waits = false;

    const enum editor_result result = editor_key(&client->editor, key);
    if (result != EDITOR_EDITING)
        submit(client, result == EDITOR_ENTERED);
}

static void take_key(struct client *client, uint32_t key)
{
    const bool skipped = client->skips_enter && key == '\n';

    client->skips_enter = false;
    if (skipped)
        return;
    if (key == KEY_INTERRUPT && client->state == ATTACHED) {
        interrupt(client, 0);
    } else if (key == KEY_INTERRUPT || (key == KEY_PROMPT && !is_direct(client))) {
        client->skips_enter = !connection_echoes(client->connection);
        enter(client, AT_PROMPT);
    } else if (key == KEY_END && client->state == AT_PROMPT &&
               client->editor.line.length == 0) {
        screen_fresh_line(&client->screen);
        enter(client, LEAVING);
    } else {
        edit(client, key);
    }
}

static bool is_held_back(const struct client *client)
{
    return client->state == ATTACHED && session_is_full(client->peer.session);
}

/* An interrupt does not wait behind the text that it is meant to discard. */
static bool skip_to_interrupt(struct client *client, struct buffer *keys)
{
    const char *text = buffer_text(keys);
    const char *found = memchr(text, KEY_INTERRUPT, keys->length);

    if (found == NULL)
        return false;
    const size_t unsent = utf8_count(text, (size_t)(found - text));
    buffer_consume(keys, (size_t)(found - text) + 1);
    interrupt(client, unsent);
    return true;
}

/* The last keys of a client cannot wait for room in the session. */
static void take_keys(struct client *client, bool last)
{
    struct buffer *keys = connection_keys(client->connection);

    while (keys->length > 0 && client->state != LEAVING) {
        uint32_t key;

        if (client->state != ATTACHED && connection_has_failed(client->connection))
            return;
        if (!last && is_held_back(client)) {
            if (!skip_to_interrupt(client, keys))
                return;
            continue;
        }
        buffer_consume(keys, utf8_next(buffer_text(keys), keys->length, &key));
        take_key(client, key);
    }
}

static void take_last_keys(struct client *client)
{
    take_keys(client, false);
    if (is_held_back(client) &&
        session_status(client->peer.session).queued > SESSION_OUTPUT_LIMIT) {
        log_warning("client %s: its last %zu bytes are refused: the station's output "
                    "is at its limit",
                    client->name, connection_keys(client->connection)->length);
        return;
    }
    take_keys(client, true);
    if (client->state != WATCHING && client->editor.line.length > 0)
        submit(client, false);
}

/* What the session says. */

static void on_show(void *context, enum direction direction, const char *text,
                    size_t length)
{
    static const char *const labels[] = {[DIRECTION_IN] = "< ", [DIRECTION_OUT] = "> "};
    struct client *client = context;

    if (client->state == WATCHING)
        screen_labelled(&client->screen, labels[direction], text, length);
    else
        screen_text(&client->screen, text, length);
    flush(client);
}

/* A line that a person is typing is spared, unless it is the middle of a paste. */
static void discard_in_flight(struct client *client)
{
    if (connection_discard(client->connection))
        client->discarding = true;
    if (client->discarding || !echoes(client))
        editor_clear(&client->editor);
}

static void on_tell(void *context, enum session_event event, const char *words)
{
    struct client *client = context;

    if (event == SESSION_DISCARDED && client->interrupting)
        return;
    if (words != NULL)
        notify(client, "%s", words);
    if (event == SESSION_DISCARDED && client->state == ATTACHED)
        discard_in_flight(client);
    if (event == SESSION_DISPLACED) {
        log_info("client %s: displaced", client->name);
        /* Text meant for the station must not be taken for commands. */
        discard_in_flight(client);
        enter(client, is_direct(client) ? LEAVING : AT_PROMPT);
    }
    connection_wake(client->connection);
}

static bool is_busy(void *context)
{
    struct client *client = context;

    client->kept_session_waiting = connection_is_busy(client->connection);
    return client->kept_session_waiting;
}

/* What the connection says. */

static void close_client(struct client *client)
{
    session_leave(&client->peer);
    flush(client);
    connection_close(client->connection);
    editor_free(&client->editor);
    screen_free(&client->screen);
    LIST_REMOVE(client, link);
    free(client);
}

static void remark(struct client *client, const char *words)
{
    notify(client, "%s", words);
    if (client->state == AT_PROMPT)
        show_prompt(client);
}

static void on_ready(void *context)
{
    struct client *client = context;

    if (client->discarding && !connection_is_discarding(client->connection)) {
        client->discarding = false;
        remark(client, "the rest of what you sent was discarded");
    }
    take_keys(client, false);
    if (client->state == LEAVING) {
        close_client(client);
        return;
    }
    flush(client);
    if (client->state == ATTACHED && client->kept_session_waiting && !is_busy(client))
        session_resume(client->peer.session);
}

static void on_asked(void *context)
{
    struct client *client = context;

    screen_notice(&client->screen, "fepd is here");
    if (client->state == AT_PROMPT)
        show_prompt(client);
}

static void on_ended(void *context, const char *fault)
{
    struct client *client = context;

    if (fault != NULL)
        log_warning("client %s: dropped: %s", client->name, fault);
    take_last_keys(client);
    close_client(client);
}

/* Coming and going. */

static const struct peer_handler peer_handler = {on_show, on_tell, is_busy};

static struct client *new_client(struct clients *clients, const struct caller *caller)
{
    static const struct connection_handler handler = {on_ready, on_asked, on_ended};
    const size_t name_size = strlen(caller->name) + 1;
    struct client *client = xcalloc(1, sizeof *client + name_size);

    memcpy(client->name, caller->name, name_size);
    client->peer = (struct peer){
        .handler = &peer_handler, .context = client, .name = client->name};
    client->connection = connection_open(caller->fd, PATIENCE, &handler, client);
    LIST_INSERT_HEAD(clients, client, link);
    return client;
}

void client_open(struct clients *clients, const struct caller *caller,
                 const struct plant *plant)
{
    struct client *client = new_client(clients, caller);
    struct buffer greeting = {0};

    client->plant = plant;
    prompt_greet(plant, &greeting);
    show_reply(client, &greeting);
    enter(client, AT_PROMPT);
    flush(client);
}

static void take_all_sent(struct client *client)
{
    connection_read_rest(client->connection);
    take_last_keys(client);
}

void client_open_direct(struct clients *clients, const struct caller *caller,
                        struct session *session)
{
    const struct peer *holder = session_attached(session);
    struct client *client = new_client(clients, caller);

    /* Of two jobs sent one after the other, the second must not cut the first short. */
    if (holder != NULL && holder->handler == &peer_handler &&
        is_direct(holder->context))
        take_all_sent(holder->context);
    attach(client, session);
    flush(client);
}

void clients_dismiss(struct clients *clients, const char *words)
{
    for (struct client *client = LIST_FIRST(clients), *next; client != NULL;
         client = next) {
        next = LIST_NEXT(client, link);
        if (client->state == ATTACHED)
            take_all_sent(client);
        notify(client, "%s", words);
        enter(client, LEAVING);
        close_client(client);
    }
}
