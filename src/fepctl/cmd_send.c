/* fepctl send: makes a message of the arguments, or of standard input. */
#include <string.h>

#include "fepctl/command.h"
#include "fepctl/input.h"
#include "session/session.h"
#include "util/utf8.h"

#define BYTE_ORDER_MARK 0xFEFFU

enum {
    /* More than this is too long even if it is all CR LF. */
    INPUT_LIMIT = 2 * SESSION_OUTPUT_LIMIT + 4
};

static bool too_long(struct error *error)
{
    return error_set(error, "the text is too long: the limit is %d bytes",
                     SESSION_OUTPUT_LIMIT);
}

static bool read_input(struct buffer *raw, struct error *error)
{
    if (!input_read("-", INPUT_LIMIT, raw, error))
        return false;
    if (raw->length > INPUT_LIMIT)
        return too_long(error);
    if (raw->length == 0)
        return error_set(error, "standard input is empty: there is nothing to send");
    if (buffer_text(raw)[raw->length - 1] != '\n')
        buffer_add_byte(raw, '\n');
    return true;
}

static bool gather(const struct args *args, struct buffer *raw, struct error *error)
{
    if (args->word_count == 2 && strcmp(args->words[1], "-") == 0)
        return read_input(raw, error);
    for (int i = 1; i < args->word_count; i++)
        buffer_printf(raw, "%s%c", args->words[i],
                      i + 1 < args->word_count ? ' ' : '\n');
    return true;
}

/* Checks the encoding, and drops a byte-order mark and the CR of each CR LF. */
static bool clean(const struct buffer *raw, struct buffer *text, struct error *error)
{
    const char *bytes = buffer_text(raw);
    size_t line = 1;

    for (size_t at = 0, size; at < raw->length; at += size) {
        uint32_t character;

        size = utf8_next(bytes + at, raw->length - at, &character);
        if (character == UTF8_REPLACEMENT && strncmp(bytes + at, "\uFFFD", 3) != 0)
            return error_set(error,
                             "the text is not valid UTF-8 at byte %zu (line %zu)",
                             at + 1, line);
        line += character == '\n';
        if ((character != '\r' || bytes[at + 1] != '\n') &&
            (character != BYTE_ORDER_MARK || at > 0))
            buffer_add(text, bytes + at, size);
    }
    return text->length <= SESSION_OUTPUT_LIMIT || too_long(error);
}

static enum outcome compose(const struct args *args, json_t *request,
                            struct error *error)
{
    struct buffer raw = {0};
    struct buffer text = {0};
    const bool composed = gather(args, &raw, error) && clean(&raw, &text, error);

    if (composed)
        json_object_set_new(request, "text",
                            json_stringn(buffer_text(&text), text.length));
    buffer_free(&raw);
    buffer_free(&text);
    return composed ? OUTCOME_DONE : OUTCOME_FAILED;
}

const struct command send_command = {
    .name = "send",
    .synopsis = "STATION TEXT...",
    .summary = "queue a line of text; - reads standard input",
    .least_words = 2,
    .most_words = ANY_WORDS,
    .subject = "station",
    .compose = compose,
};
