#include "terminal/td820/screen/raw.h"

#include <string.h>

#include "code/ascii.h"
#include "util/utf8.h"

/* SOH, STX, ETX, EOT, ENQ, ACK, NAK, SYN and ETB. */
static bool is_line_control(uint32_t code)
{
    return (code >= 0x01 && code <= 0x06) || (code >= 0x15 && code <= 0x17);
}

/* Table 6A, as far as the codes so far can tell. */
static size_t sequence_length(const struct td820_raw *raw)
{
    if (raw->codes[0] != TD820_ESCAPE)
        return raw->codes[0] == ASCII_DLE ? 2 : 1;
    if (raw->length == 1 || raw->codes[1] == TD820_FILL)
        return 2;
    if (strchr("UV", raw->codes[1]) != NULL)
        return 5;
    if (raw->codes[1] == TD820_CURSOR)
        return 4;
    return strchr("-GHIAB+*)", raw->codes[1]) != NULL ? 3 : 2;
}

static void pass(struct td820_raw *raw, uint8_t code, struct buffer *text)
{
    /* DLE P prints. Before anything else, a DLE could be line control. */
    if (raw->length > 0 && raw->codes[0] == ASCII_DLE && code != 'P')
        raw->length = 0;
    if (code == ASCII_DLE)
        raw->length = 0;
    raw->codes[raw->length++] = code;
    if (raw->length == sequence_length(raw)) {
        buffer_add(text, raw->codes, raw->length);
        raw->length = 0;
    }
}

void td820_raw_write(struct td820_raw *raw, struct queue *output,
                     struct td820_writer *writer)
{
    const size_t most = (size_t)(writer->terminal->rows * writer->terminal->columns) -
                        sizeof raw->codes - APPROXIMATION_SIZE;
    const char *text;
    size_t length;

    while (writer->text->length < most &&
           (text = queue_peek(output, &length)) != NULL &&
           output->cursor->origin != ORIGIN_FORM) {
        uint32_t character;
        uint8_t codes[APPROXIMATION_SIZE];

        queue_take(output, utf8_next(text, length, &character));
        codes[0] = (uint8_t)character;
        const size_t count =
            character <= ASCII_DEL
                ? !is_line_control(character)
                : td820_charset_spell(&writer->terminal->charset, character, codes);
        for (size_t i = 0; i < count; i++)
            pass(raw, codes[i], writer->text);
    }
}

void td820_raw_read(const uint8_t *text, size_t length, struct buffer *input)
{
    for (size_t i = 0; i < length; i++)
        utf8_add(input, text[i]);
}
