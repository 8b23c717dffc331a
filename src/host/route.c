/* Sends an operator's input where it belongs: to the host, a dialogue or the menu. */
#include <ctype.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "code/ascii.h"
#include "host/router.h"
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

static void look_for_escape(struct router *router, const char *text, size_t length)
{
    const char *word = session_config(router->session)->escape;
    struct escape *escape = &router->escape;

    if (word == NULL || router->board->menu == NULL ||
        router->profile.traffic == TRAFFIC_BYTES ||
        !match_escape(escape, word, text, length) || escape->found != 0 ||
        router->dialogue != NULL)
        return;
    escape->found = session_last_input(router->session) + 1;
    escape->leaked = length <= strlen(word);
    if (router->call.link == NULL)
        session_set_host(router->session, "menu");
}

static void look_for_escape_field(struct router *router, const char *record,
                                  size_t length)
{
    const char *word = session_config(router->session)->escape;

    if (word != NULL && router->board->menu != NULL && router->escape.found == 0 &&
        router->dialogue == NULL && records_hold_word(record, length, word))
        router->escape =
            (struct escape){.found = session_last_input(router->session) + 1};
}

bool route_hear(void *context, enum origin origin, const char *text, size_t length)
{
    struct router *router = context;
    const char last = text[length - 1];
    const bool bytes = router->profile.traffic == TRAFFIC_BYTES;

    if (origin == ORIGIN_TERMINAL)
        look_for_escape(router, text, length);
    if (origin == ORIGIN_RECORD)
        look_for_escape_field(router, text, length);
    router->redial.at = 0;
    router->redial.trial = 0;
    if (router->escape.found != 0)
        router_wake(router);
    return router->call.link != NULL &&
           relay_hear(router, last == '\n' || (last == '\r' && bytes) ||
                                  (last == INTERRUPT_KEY && origin == ORIGIN_TERMINAL));
}

static void echo(struct router *router, const char *text, size_t length)
{
    if (router->profile.traffic != TRAFFIC_LINES && !router->profile.shows_own_typing)
        router_print(router, text, length);
}

static void enter_line(struct router *router)
{
    const char *word = session_config(router->session)->escape;
    char *line = xstrdup(buffer_text(&router->typed));

    buffer_free(&router->typed);
    echo(router, "\n", 1);
    router->mid_line = false;
    if (word != NULL && router->board->menu != NULL && strcasecmp(line, word) == 0)
        router->board->menu(router, true);
    else
        router->dialogue->line(router->dialogue_context, line);
    free(line);
}

/* Paper cannot be rubbed out, so each erasure prints a stroke. */
static void erase(struct router *router)
{
    struct buffer *typed = &router->typed;

    if (typed->length == 0)
        return;
    buffer_truncate(typed,
                    typed->length - utf8_last_size(buffer_text(typed), typed->length));
    echo(router, "\\", 1);
}

static void take_key(struct router *router, uint32_t key, const char *text, size_t size)
{
    if (key == '\n' || key == '\r') {
        enter_line(router);
    } else if (key == '\b' || key == ASCII_DEL) {
        erase(router);
    } else if (key == KILL_KEY) {
        buffer_free(&router->typed);
        echo(router, "\n", 1);
    } else if (key == INTERRUPT_KEY) {
        buffer_free(&router->typed);
        router->dialogue->attention(router->dialogue_context);
    } else if (router->typed.length >= TYPED_LIMIT) {
        echo(router, "\a", 1);
    } else if (key == '\t' || !utf8_is_control(key)) {
        utf8_add(&router->typed, key);
        echo(router, text, size);
    }
}

static void converse(struct router *router, const struct message *message)
{
    for (size_t at = message->confirmed; at < message->length && router->dialogue;) {
        uint32_t key;
        const size_t size = utf8_next(message->text + at, message->length - at, &key);

        take_key(router, key, message->text + at, size);
        at += size;
    }
}

static void escape_to_menu(struct router *router)
{
    static const char kill_line[] = {KILL_KEY};

    if (router->escape.leaked && router->call.connected && !records_are_spoken(router))
        link_write(router->call.link, kill_line, sizeof kill_line);
    echo(router, "\n", 1);
    router->mid_line = false;
    router->board->menu(router, true);
}

static void attend(struct router *router)
{
    router->interrupted = false;
    buffer_free(&router->typed);
    if (router->dialogue != NULL)
        router->dialogue->attention(router->dialogue_context);
    else if (router->call.connected)
        relay_attention(router);
}

/* False if the message must wait. */
static bool route(struct router *router, const struct message *message)
{
    const struct host_call *call = &router->call;

    if (message->id == router->escape.found) {
        router->escape.found = 0;
        if (message->id > router->stale)
            escape_to_menu(router);
    } else if (message->id <= router->stale ||
               (message->origin == ORIGIN_RECORD &&
                !(call->has_painted && router->dialogue == NULL)) ||
               (router->station->disabled && message->id > router->restored)) {
        return true;
    } else if (router->dialogue != NULL) {
        if (queue_reaches(&router->station->output, SESSION_OUTPUT_LIMIT))
            return false;
        if (!message->secret)
            converse(router, message);
    } else if (call->connected && !link_is_busy(call->link)) {
        if (!records_are_spoken(router))
            relay_input(router, message);
        else if (call->has_painted)
            records_input(router, message);
    } else {
        /* An attention or an escape overtakes what the host will not read. */
        return (router->interrupted && call->connected) ||
               message->id < router->escape.found;
    }
    return true;
}

void route_input(struct router *router)
{
    const struct message *message;

    while ((message = session_next_input(router->session)) != NULL) {
        if (router->interrupted && message->id > router->attention)
            attend(router);
        if (!route(router, message))
            break;
        session_finish_input(router->session, message);
    }
    if (router->interrupted)
        attend(router);
}
