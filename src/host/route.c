/* Sends an operator's input where it belongs: to the host, a dialogue or the menu. */
#include <ctype.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "code/ascii.h"
#include "host/jack.h"
#include "util/alloc.h"

enum {
    INTERRUPT_KEY = 0x03,
    KILL_KEY = 0x15,
    /* Bytes in one line of a dialogue. Any more ring the bell. */
    TYPED_LIMIT = 4096,
};

/* Returns whether the text completes a line that is `word` and nothing else. */
static bool match_escape(struct escape *escape, const char *word, const char *text,
                         size_t length)
{
    const bool ends_line = text[length - 1] == '\n';

    for (size_t i = 0; i < length - ends_line && !escape->spoiled; i++) {
        const int wanted = tolower((unsigned char)word[escape->matched]);

        if (wanted != '\0' && tolower((unsigned char)text[i]) == wanted)
            escape->matched++;
        else
            escape->spoiled = true;
    }
    if (!ends_line)
        return false;

    const bool whole = !escape->spoiled && word[escape->matched] == '\0';
    escape->matched = 0;
    escape->spoiled = false;
    return whole;
}

static void look_for_escape(struct jack *jack, const char *text, size_t length)
{
    const char *word = session_config(jack->session)->escape;
    struct escape *escape = &jack->escape;

    if (word == NULL || jack->board->menu == NULL ||
        jack->profile.traffic == TRAFFIC_BYTES ||
        !match_escape(escape, word, text, length) || escape->found != 0 ||
        jack->dialogue != NULL)
        return;
    escape->found = session_last_input(jack->session) + 1;
    escape->leaked = length <= strlen(word);
    if (jack->call.link == NULL)
        session_set_host(jack->session, "menu");
}

static void look_for_escape_field(struct jack *jack, const char *record, size_t length)
{
    const char *word = session_config(jack->session)->escape;

    if (word != NULL && jack->board->menu != NULL && jack->escape.found == 0 &&
        jack->dialogue == NULL && records_hold_word(record, length, word))
        jack->escape = (struct escape){.found = session_last_input(jack->session) + 1};
}

bool route_hear(void *context, enum origin origin, const char *text, size_t length)
{
    struct jack *jack = context;
    const char last = text[length - 1];
    const bool bytes = jack->profile.traffic == TRAFFIC_BYTES;

    if (origin == ORIGIN_TERMINAL)
        look_for_escape(jack, text, length);
    if (origin == ORIGIN_RECORD)
        look_for_escape_field(jack, text, length);
    jack->redial.at = 0;
    jack->redial.trial = 0;
    if (jack->escape.found != 0)
        jack_stir(jack);
    return jack->call.link != NULL &&
           relay_hear(jack, last == '\n' || (last == '\r' && bytes) ||
                                (last == INTERRUPT_KEY && origin == ORIGIN_TERMINAL));
}

static void echo(struct jack *jack, const char *text, size_t length)
{
    if (jack->profile.traffic != TRAFFIC_LINES && !jack->profile.shows_own_typing)
        jack_print(jack, text, length);
}

static void enter_line(struct jack *jack)
{
    const char *word = session_config(jack->session)->escape;
    char *line = xstrdup(buffer_text(&jack->typed));

    buffer_free(&jack->typed);
    echo(jack, "\n", 1);
    jack->mid_line = false;
    if (word != NULL && jack->board->menu != NULL && strcasecmp(line, word) == 0)
        jack->board->menu(jack, true);
    else
        jack->dialogue->line(jack->dialogue_context, line);
    free(line);
}

/* Paper cannot be rubbed out, so each erasure prints a stroke. */
static void erase(struct jack *jack)
{
    struct buffer *typed = &jack->typed;

    if (typed->length == 0)
        return;
    buffer_truncate(typed,
                    typed->length - utf8_last_size(buffer_text(typed), typed->length));
    echo(jack, "\\", 1);
}

static void take_key(struct jack *jack, uint32_t key, const char *text, size_t size)
{
    if (key == '\n' || key == '\r') {
        enter_line(jack);
    } else if (key == '\b' || key == ASCII_DEL) {
        erase(jack);
    } else if (key == KILL_KEY) {
        buffer_free(&jack->typed);
        echo(jack, "\n", 1);
    } else if (key == INTERRUPT_KEY) {
        buffer_free(&jack->typed);
        jack->dialogue->attention(jack->dialogue_context);
    } else if (jack->typed.length >= TYPED_LIMIT) {
        echo(jack, "\a", 1);
    } else if (key == '\t' || !utf8_is_control(key)) {
        utf8_add(&jack->typed, key);
        echo(jack, text, size);
    }
}

static void converse(struct jack *jack, const struct message *message)
{
    for (size_t at = message->confirmed; at < message->length && jack->dialogue;) {
        uint32_t key;
        const size_t size = utf8_next(message->text + at, message->length - at, &key);

        take_key(jack, key, message->text + at, size);
        at += size;
    }
}

static void escape_to_menu(struct jack *jack)
{
    static const char kill_line[] = {KILL_KEY};

    if (jack->escape.leaked && jack->call.connected && !records_are_spoken(jack))
        link_write(jack->call.link, kill_line, sizeof kill_line);
    echo(jack, "\n", 1);
    jack->mid_line = false;
    jack->board->menu(jack, true);
}

static void attend(struct jack *jack)
{
    jack->interrupted = false;
    buffer_free(&jack->typed);
    if (jack->dialogue != NULL)
        jack->dialogue->attention(jack->dialogue_context);
    else if (jack->call.connected)
        relay_attention(jack);
}

/* False if the message must wait. */
static bool route(struct jack *jack, const struct message *message)
{
    const struct host_call *call = &jack->call;

    if (message->id == jack->escape.found) {
        jack->escape.found = 0;
        if (message->id > jack->stale)
            escape_to_menu(jack);
    } else if (message->id <= jack->stale ||
               (message->origin == ORIGIN_RECORD &&
                !(call->has_painted && jack->dialogue == NULL)) ||
               (jack->station->disabled && message->id > jack->restored)) {
        return true;
    } else if (jack->dialogue != NULL) {
        if (queue_reaches(&jack->station->output, SESSION_OUTPUT_LIMIT))
            return false;
        if (!message->secret)
            converse(jack, message);
    } else if (call->connected && !link_is_busy(call->link)) {
        if (!records_are_spoken(jack))
            relay_input(jack, message);
        else if (call->has_painted)
            records_input(jack, message);
    } else {
        /* An attention or an escape overtakes what the host will not read. */
        return (jack->interrupted && call->connected) ||
               message->id < jack->escape.found;
    }
    return true;
}

void route_input(struct jack *jack)
{
    const struct message *message;

    while ((message = session_next_input(jack->session)) != NULL) {
        if (jack->interrupted && message->id > jack->attention)
            attend(jack);
        if (!route(jack, message))
            break;
        session_finish_input(jack->session, message);
    }
    if (jack->interrupted)
        attend(jack);
}
