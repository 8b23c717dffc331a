#include "telnet/keyboard.h"

#include <string.h>

#include "access/access.h"
#include "io/log.h"
#include "telnet/call.h"
#include "telnet/keys.h"
#include "telnet/login.h"
#include "telnet/prompt.h"
#include "util/utf8.h"

static void obey(struct client *client, const struct prompt_result *result)
{
    switch (result->kind) {
    case PROMPT_ATTACH:
        client_attach(client, result->session);
        break;
    case PROMPT_WATCH:
        client_watch(client, result->session);
        break;
    case PROMPT_SEND:
        client_send(client, result->session, result->text);
        break;
    case PROMPT_CALL:
        client_call(client, result->host);
        break;
    case PROMPT_BACK:
        client_resume_call(client);
        break;
    case PROMPT_HANG_UP:
        client_hang_up(client, "hung up");
        break;
    case PROMPT_ESCAPE:
        connection_set_escape(client->connection, result->escape);
        client_enter(client, CLIENT_AT_PROMPT);
        break;
    case PROMPT_QUIT:
        client_enter(client, CLIENT_LEAVING);
        break;
    case PROMPT_REFUSED:
    case PROMPT_NOTHING:
        client_enter(client, CLIENT_AT_PROMPT);
        break;
    }
}

static void run_command(struct client *client, const char *line)
{
    const struct prompt_user user = {
        client->user, connection_escape(client->connection), client->call != NULL};
    struct buffer reply = {0};
    const struct prompt_result result =
        prompt_run(client->registry, &user, line, &reply);

    if (result.kind == PROMPT_REFUSED)
        access_refuse(client->peer.name, result.refusal);
    client_show_reply(client, &reply);
    obey(client, &result);
    /* One read may hold thousands of commands: let the backlog's bound see each. */
    client_flush(client);
}

static void keep_echo(struct client *client)
{
    if (client_echoes(client))
        screen_keep(&client->screen, &client->editor.line);
}

/* Passes on what the editor holds: a line if it was `entered`, or else a piece. */
static void submit(struct client *client, bool entered)
{
    keep_echo(client);
    if (entered && client_echoes(client)) {
        screen_text(&client->screen, "\n", 1);
        editor_remember(&client->editor);
    } else if (entered && !connection_echoes(client->connection)) {
        screen_returned(&client->screen);
    }

    struct buffer line = editor_take(&client->editor);
    if (client->state == CLIENT_ATTACHED && entered)
        buffer_add_byte(&line, '\n');
    if (client->state == CLIENT_ATTACHED && line.length > 0)
        session_write(client->peer.session, ORIGIN_CLIENT, buffer_text(&line),
                      line.length);
    else if (client->state == CLIENT_AT_PROMPT)
        run_command(client, buffer_text(&line));
    else if (client->state == CLIENT_WATCHING && entered)
        client_notify(client, "only watching; Ctrl-%c %s", client_escape_letter(client),
                      client_escape_effect(client));
    buffer_free(&line);
}

static void interrupt(struct keyboard *keyboard, size_t unsent)
{
    struct client *client = keyboard->client;

    editor_clear(&client->editor);
    keyboard->interrupting = true;
    const size_t count = unsent + session_interrupt(client->peer.session);
    keyboard->interrupting = false;
    client_notify(client, "interrupt: %zu character%s discarded", count,
                  count == 1 ? "" : "s");
}

static void refuse_overlong(struct keyboard *keyboard)
{
    struct client *client = keyboard->client;

    keep_echo(client);
    editor_clear(&client->editor);
    keyboard->overlong = false;
    client_notify(client, "the line is too long: at most %d bytes",
                  client->registry->config->limits.command_length);
    if (client->login != NULL)
        login_show_prompt(client->login);
    else
        client_show_prompt(client);
}

/* Neither line is kept for recall. */
static void submit_login(struct client *client)
{
    keep_echo(client);
    if (connection_echoes(client->connection) || login_hides_keys(client->login))
        screen_text(&client->screen, "\n", 1);
    else
        screen_returned(&client->screen);

    struct buffer line = editor_take(&client->editor);
    login_take_line(client->login, buffer_text(&line));
    if (line.storage != NULL)
        explicit_bzero(line.storage, line.capacity);
    buffer_free(&line);
}

/* A line for fepd itself is taken whole, or not at all. */
static void edit_command(struct keyboard *keyboard, uint32_t key)
{
    struct client *client = keyboard->client;
    struct buffer *line = &client->editor.line;
    const size_t before = line->length;
    const bool entered = editor_key(&client->editor, key) == EDITOR_ENTERED;

    if (line->length > (size_t)client->registry->config->limits.command_length) {
        buffer_truncate(line, before);
        keyboard->overlong = true;
    } else if (line->length == 0) {
        keyboard->overlong = false;
    }
    if (entered && keyboard->overlong)
        refuse_overlong(keyboard);
    else if (entered && client->login != NULL)
        submit_login(client);
    else if (entered)
        submit(client, true);
}

static void edit(struct keyboard *keyboard, uint32_t key)
{
    struct client *client = keyboard->client;

    /* A client that edits for itself means a backspace to be printed. */
    client->editor.overstrikes =
        client->state == CLIENT_ATTACHED && !client_echoes(client);
    client->screen.echo_waits = false;
    if (client->state == CLIENT_AT_PROMPT || client->login != NULL) {
        edit_command(keyboard, key);
        return;
    }

    const enum editor_result result = editor_key(&client->editor, key);
    if (result != EDITOR_EDITING)
        submit(client, result == EDITOR_ENTERED);
}

/* No key leads from here to the prompt. */
static void take_login_key(struct keyboard *keyboard, uint32_t key)
{
    struct client *client = keyboard->client;

    if (key == KEY_INTERRUPT || (key == KEY_END && client->editor.line.length == 0)) {
        screen_fresh_line(&client->screen);
        client_enter(client, CLIENT_LEAVING);
    } else {
        edit(keyboard, key);
    }
}

/* Struck again at the prompt that it led to, the key goes to the host. */
static void take_escape(struct keyboard *keyboard, bool is_second)
{
    struct client *client = keyboard->client;

    keyboard->overlong = false;
    if (is_second && client->call != NULL) {
        keyboard->skips_enter = false;
        client_resume_call(client);
        if (client->call != NULL) /* it may have been dialled only now, and failed */
            call_send_escape(client->call);
        return;
    }
    if (client->state == CLIENT_CALLING) {
        keyboard->has_left_call = true;
        client_leave_raw(client);
        client_notify(
            client,
            "%s is on hold: type back or hangup, or Ctrl-%c to send it that key",
            call_host_name(client->call), client_escape_letter(client));
    }
    client_enter(client, CLIENT_AT_PROMPT);
}

static void take_key(struct keyboard *keyboard, uint32_t key)
{
    struct client *client = keyboard->client;
    const bool skipped = keyboard->skips_enter && key == '\n';
    const bool is_escape =
        key == connection_escape(client->connection) && !client_is_direct(client);
    const bool had_left_call = keyboard->has_left_call;

    keyboard->skips_enter =
        (key == KEY_INTERRUPT || is_escape) && !connection_echoes(client->connection);
    if (skipped)
        return;
    keyboard->has_left_call = false;
    if (client->login != NULL) {
        take_login_key(keyboard, key);
    } else if (key == KEY_INTERRUPT && client->state == CLIENT_ATTACHED) {
        interrupt(keyboard, 0);
    } else if (key == KEY_INTERRUPT || is_escape) {
        take_escape(keyboard, is_escape && had_left_call);
    } else if (key == KEY_END && client->state == CLIENT_AT_PROMPT &&
               client->editor.line.length == 0) {
        screen_fresh_line(&client->screen);
        client_enter(client, CLIENT_LEAVING);
    } else {
        edit(keyboard, key);
    }
}

static bool is_held_back(const struct client *client)
{
    return client->state == CLIENT_ATTACHED && session_is_full(client->peer.session);
}

/* An interrupt does not wait behind the text that it is meant to discard. */
static bool skip_to_interrupt(struct keyboard *keyboard, struct buffer *keys)
{
    const char *text = buffer_text(keys);
    const char *found = memchr(text, KEY_INTERRUPT, keys->length);

    if (found == NULL)
        return false;
    const size_t unsent = utf8_count(text, (size_t)(found - text));
    buffer_consume(keys, (size_t)(found - text) + 1);
    interrupt(keyboard, unsent);
    return true;
}

/* Passes on bytes as far as the escape key. False if they have to wait for room. */
static bool take_bytes(struct keyboard *keyboard, struct buffer *keys, bool last)
{
    struct client *client = keyboard->client;
    const char *bytes = buffer_text(keys);
    const char *escape =
        client_is_direct(client)
            ? NULL
            : memchr(bytes, connection_escape(client->connection), keys->length);
    const size_t length = escape != NULL ? (size_t)(escape - bytes) : keys->length;

    /* Whoever is leaving has sent their last. */
    if (!last && escape == NULL && is_held_back(client))
        return false;
    if (escape != NULL &&
        session_status(client->peer.session).queued > SESSION_OUTPUT_LIMIT)
        return false;
    session_write(client->peer.session, ORIGIN_CLIENT, bytes, length);
    buffer_consume(keys, length + (escape != NULL));
    if (escape != NULL)
        take_key(keyboard, connection_escape(client->connection));
    return true;
}

/* The last keys of a client cannot wait for room in the session. */
static void take_keys(struct keyboard *keyboard, bool last)
{
    struct client *client = keyboard->client;
    struct buffer *keys = connection_keys(client->connection);

    while (keys->length > 0 && client->state != CLIENT_LEAVING &&
           !client_is_busy(client)) {
        uint32_t key;

        if (client->state != CLIENT_ATTACHED &&
            connection_has_failed(client->connection))
            return;
        if (client->state == CLIENT_CALLING) {
            if (!call_take(client->call, keys))
                return;
            take_key(keyboard, connection_escape(client->connection));
            continue;
        }
        if (client_is_raw(client)) {
            if (!take_bytes(keyboard, keys, last))
                return;
            continue;
        }
        if (!last && is_held_back(client)) {
            if (!skip_to_interrupt(keyboard, keys))
                return;
            continue;
        }
        buffer_consume(keys, utf8_next(buffer_text(keys), keys->length, &key));
        take_key(keyboard, key);
    }
}

void keyboard_take(struct keyboard *keyboard)
{
    take_keys(keyboard, false);
}

void keyboard_signal(struct keyboard *keyboard, bool is_break)
{
    struct client *client = keyboard->client;

    keyboard_take(keyboard);
    if (client->state == CLIENT_CALLING)
        call_attention(client->call);
    if (client->state != CLIENT_ATTACHED)
        return;
    if (is_break) {
        session_send_break(client->peer.session);
    } else if (client_is_raw(client)) {
        buffer_clear(connection_keys(client->connection));
        interrupt(keyboard, 0);
    }
}

void keyboard_take_last(struct keyboard *keyboard)
{
    struct client *client = keyboard->client;

    if (connection_is_foreign(client->connection))
        return;
    keyboard_take(keyboard);
    if (is_held_back(client) && !connection_is_spooling(client->connection) &&
        session_status(client->peer.session).queued > SESSION_OUTPUT_LIMIT) {
        log_warning("client %s: its last %zu bytes are refused: the station's output "
                    "is at its limit",
                    client->name, connection_keys(client->connection)->length);
        return;
    }
    take_keys(keyboard, true);
    if (client->state != CLIENT_WATCHING && client->login == NULL &&
        !keyboard->overlong && client->editor.line.length > 0)
        submit(client, false);
}
