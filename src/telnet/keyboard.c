#include "telnet/keyboard.h"

#include <string.h>

#include "access/access.h"
#include "io/log.h"
#include "telnet/call.h"
#include "telnet/keys.h"
#include "telnet/login.h"
#include "telnet/prompt.h"
#include "util/utf8.h"

static void run_command(struct seat *seat, const char *line)
{
    struct buffer reply = {0};
    const struct prompt_result result =
        prompt_run(seat->registry, seat->user, line, &reply);

    if (result.kind == PROMPT_REFUSED)
        access_refuse(seat->peer.name, result.refusal);
    seat_show_reply(seat, &reply);
    if (result.kind == PROMPT_ATTACH)
        seat_attach(seat, result.session);
    else if (result.kind == PROMPT_WATCH)
        seat_watch(seat, result.session);
    else if (result.kind == PROMPT_CALL)
        call_start(seat, result.host);
    else
        seat_enter(seat, result.kind == PROMPT_QUIT ? SEAT_LEAVING : SEAT_AT_PROMPT);
    /* One read may hold thousands of commands: let the backlog's bound see each. */
    seat_flush(seat);
}

static void keep_echo(struct seat *seat)
{
    if (seat_echoes(seat))
        screen_keep(&seat->screen, &seat->editor.line);
}

/* Passes on what the editor holds: a line if it was `entered`, or else a piece. */
static void submit(struct seat *seat, bool entered)
{
    keep_echo(seat);
    if (entered && seat_echoes(seat)) {
        screen_text(&seat->screen, "\n", 1);
        editor_remember(&seat->editor);
    } else if (entered && !connection_echoes(seat->connection)) {
        screen_returned(&seat->screen);
    }

    struct buffer line = editor_take(&seat->editor);
    if (seat->state == SEAT_ATTACHED && entered)
        buffer_add_byte(&line, '\n');
    if (seat->state == SEAT_ATTACHED && line.length > 0)
        session_write(seat->peer.session, ORIGIN_CLIENT, buffer_text(&line),
                      line.length);
    else if (seat->state == SEAT_AT_PROMPT)
        run_command(seat, buffer_text(&line));
    else if (seat->state == SEAT_WATCHING && entered)
        seat_notify(seat, "only watching; " KEY_PROMPT_HINT);
    buffer_free(&line);
}

static void interrupt(struct seat *seat, size_t unsent)
{
    editor_clear(&seat->editor);
    seat->interrupting = true;
    const size_t count = unsent + session_interrupt(seat->peer.session);
    seat->interrupting = false;
    seat_notify(seat, "interrupt: %zu character%s discarded", count,
                count == 1 ? "" : "s");
}

static void refuse_overlong(struct seat *seat)
{
    keep_echo(seat);
    editor_clear(&seat->editor);
    seat->overlong = false;
    seat_notify(seat, "the line is too long: at most %d bytes",
                seat->registry->config->limits.command_length);
    if (seat->login != NULL)
        login_show_prompt(seat->login);
    else
        seat_show_prompt(seat);
}

/* Neither line is kept for recall. */
static void submit_login(struct seat *seat)
{
    keep_echo(seat);
    if (connection_echoes(seat->connection) || login_hides_keys(seat->login))
        screen_text(&seat->screen, "\n", 1);
    else
        screen_returned(&seat->screen);

    struct buffer line = editor_take(&seat->editor);
    login_take_line(seat->login, buffer_text(&line));
    if (line.storage != NULL)
        explicit_bzero(line.storage, line.capacity);
    buffer_free(&line);
}

/* A line for fepd itself is taken whole, or not at all. */
static void edit_command(struct seat *seat, uint32_t key)
{
    struct buffer *line = &seat->editor.line;
    const size_t before = line->length;
    const bool entered = editor_key(&seat->editor, key) == EDITOR_ENTERED;

    if (line->length > (size_t)seat->registry->config->limits.command_length) {
        buffer_truncate(line, before);
        seat->overlong = true;
    } else if (line->length == 0) {
        seat->overlong = false;
    }
    if (entered && seat->overlong)
        refuse_overlong(seat);
    else if (entered && seat->login != NULL)
        submit_login(seat);
    else if (entered)
        submit(seat, true);
}

static void edit(struct seat *seat, uint32_t key)
{
    /* A client that edits for itself means a backspace to be printed. */
    seat->editor.overstrikes = seat->state == SEAT_ATTACHED && !seat_echoes(seat);
    seat->screen.echo_waits = false;
    if (seat->state == SEAT_AT_PROMPT || seat->login != NULL) {
        edit_command(seat, key);
        return;
    }

    const enum editor_result result = editor_key(&seat->editor, key);
    if (result != EDITOR_EDITING)
        submit(seat, result == EDITOR_ENTERED);
}

/* No key leads from here to the prompt. */
static void take_login_key(struct seat *seat, uint32_t key)
{
    if (key == KEY_INTERRUPT || (key == KEY_END && seat->editor.line.length == 0)) {
        screen_fresh_line(&seat->screen);
        seat_enter(seat, SEAT_LEAVING);
    } else {
        edit(seat, key);
    }
}

static void take_key(struct seat *seat, uint32_t key)
{
    const bool skipped = seat->skips_enter && key == '\n';

    seat->skips_enter =
        (key == KEY_INTERRUPT || (key == KEY_PROMPT && !seat_is_direct(seat))) &&
        !connection_echoes(seat->connection);
    if (skipped)
        return;
    if (seat->login != NULL) {
        take_login_key(seat, key);
    } else if (key == KEY_INTERRUPT && seat->state == SEAT_ATTACHED) {
        interrupt(seat, 0);
    } else if (key == KEY_INTERRUPT || (key == KEY_PROMPT && !seat_is_direct(seat))) {
        seat_enter(seat, SEAT_AT_PROMPT);
    } else if (key == KEY_END && seat->state == SEAT_AT_PROMPT &&
               seat->editor.line.length == 0) {
        screen_fresh_line(&seat->screen);
        seat_enter(seat, SEAT_LEAVING);
    } else {
        edit(seat, key);
    }
}

static bool is_held_back(const struct seat *seat)
{
    return seat->state == SEAT_ATTACHED && session_is_full(seat->peer.session);
}

/* An interrupt does not wait behind the text that it is meant to discard. */
static bool skip_to_interrupt(struct seat *seat, struct buffer *keys)
{
    const char *text = buffer_text(keys);
    const char *found = memchr(text, KEY_INTERRUPT, keys->length);

    if (found == NULL)
        return false;
    const size_t unsent = utf8_count(text, (size_t)(found - text));
    buffer_consume(keys, (size_t)(found - text) + 1);
    interrupt(seat, unsent);
    return true;
}

/* Passes on bytes as far as the escape key. False if they have to wait for room. */
static bool take_bytes(struct seat *seat, struct buffer *keys, bool last)
{
    const char *bytes = buffer_text(keys);
    const char *escape =
        seat_is_direct(seat) ? NULL : memchr(bytes, KEY_PROMPT, keys->length);
    const size_t length = escape != NULL ? (size_t)(escape - bytes) : keys->length;

    /* Whoever is leaving has sent their last. */
    if (!last && escape == NULL && is_held_back(seat))
        return false;
    if (escape != NULL &&
        session_status(seat->peer.session).queued > SESSION_OUTPUT_LIMIT)
        return false;
    session_write(seat->peer.session, ORIGIN_CLIENT, bytes, length);
    buffer_consume(keys, length + (escape != NULL));
    if (escape != NULL)
        take_key(seat, KEY_PROMPT);
    return true;
}

/* The last keys of a client cannot wait for room in the session. */
static void take_keys(struct seat *seat, bool last)
{
    struct buffer *keys = connection_keys(seat->connection);

    while (keys->length > 0 && seat->state != SEAT_LEAVING &&
           !login_is_busy(seat->login)) {
        uint32_t key;

        if (seat->state != SEAT_ATTACHED && connection_has_failed(seat->connection))
            return;
        if (seat->state == SEAT_CALLING) {
            if (!call_take(seat->call, keys))
                return;
            take_key(seat, KEY_PROMPT);
            continue;
        }
        if (seat_is_raw(seat)) {
            if (!take_bytes(seat, keys, last))
                return;
            continue;
        }
        if (!last && is_held_back(seat)) {
            if (!skip_to_interrupt(seat, keys))
                return;
            continue;
        }
        buffer_consume(keys, utf8_next(buffer_text(keys), keys->length, &key));
        take_key(seat, key);
    }
}

void keyboard_take(struct seat *seat)
{
    take_keys(seat, false);
}

void keyboard_signal(struct seat *seat, bool is_break)
{
    keyboard_take(seat);
    if (seat->state == SEAT_CALLING)
        call_attention(seat->call);
    if (seat->state != SEAT_ATTACHED)
        return;
    if (is_break) {
        session_send_break(seat->peer.session);
    } else if (seat_is_raw(seat)) {
        buffer_clear(connection_keys(seat->connection));
        interrupt(seat, 0);
    }
}

void keyboard_take_last(struct seat *seat)
{
    if (connection_is_foreign(seat->connection))
        return;
    keyboard_take(seat);
    if (is_held_back(seat) &&
        session_status(seat->peer.session).queued > SESSION_OUTPUT_LIMIT) {
        log_warning("client %s: its last %zu bytes are refused: the station's output "
                    "is at its limit",
                    seat->name, connection_keys(seat->connection)->length);
        return;
    }
    take_keys(seat, true);
    if (seat->state != SEAT_WATCHING && seat->login == NULL && !seat->overlong &&
        seat->editor.line.length > 0)
        submit(seat, false);
}
