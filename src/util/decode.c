#include "util/decode.h"

#include <iconv.h>
#include <stdlib.h>
#include <string.h>

#include "util/alloc.h"
#include "util/utf8.h"

enum {
    DOS_END_OF_FILE = 0x1A,
    NO_BREAK_SPACE = 0xA0,
    FIGURE_SPACE = 0x2007,
    ZERO_WIDTH_SPACE = 0x200B,
    NARROW_NO_BREAK_SPACE = 0x202F,
    IDEOGRAPHIC_SPACE = 0x3000,
    BYTE_ORDER_MARK = 0xFEFF,
};

/* By its mark, or else by where the zero halves of ASCII characters fall. */
static const char *wide_encoding(const uint8_t *bytes, size_t length)
{
    static const struct {
        const char *mark;
        size_t size;
        const char *encoding;
    } marks[] = {
        {"\xFF\xFE\0\0", 4, "UTF-32LE"},
        {"\0\0\xFE\xFF", 4, "UTF-32BE"},
        {"\xFF\xFE", 2, "UTF-16LE"},
        {"\xFE\xFF", 2, "UTF-16BE"},
    };
    size_t zeros[2] = {0, 0};

    for (size_t i = 0; i < COUNT(marks); i++)
        if (length >= marks[i].size && memcmp(bytes, marks[i].mark, marks[i].size) == 0)
            return marks[i].encoding;
    for (size_t i = 0; i < length; i++)
        zeros[i % 2] += bytes[i] == 0;
    if (GREATER(zeros[0], zeros[1]) <= length / 8 + LESSER(zeros[0], zeros[1]))
        return NULL;
    return zeros[1] > zeros[0] ? "UTF-16LE" : "UTF-16BE";
}

/* On failure, leaves the text that came before the damage. */
static bool convert(const char *encoding, struct buffer *bytes)
{
    iconv_t converter = iconv_open("UTF-8", encoding);
    size_t left = bytes->length;
    size_t room = 2 * left;
    char *wide = xmemdup(buffer_bytes(bytes), left);
    char *narrow = xcalloc(room, 1);
    char *in = wide;
    char *out = narrow;

    if ((intptr_t)converter != -1) {
        iconv(converter, &in, &left, &out, &room);
        iconv_close(converter);
    }
    buffer_clear(bytes);
    buffer_add(bytes, narrow, (size_t)(out - narrow));
    free(wide);
    free(narrow);
    return left == 0;
}

/* Stops at a NUL. Returns the number of the line that it reached. */
static int tidy(const char *at, size_t length, struct buffer *text)
{
    const char *end = at + length;
    int line = 1;

    for (size_t size; *at != '\0'; at += size) {
        uint32_t character;

        size = utf8_next(at, strnlen(at, LESSER((size_t)(end - at), 4)), &character);
        switch (character) {
        case '\r':
            size = strspn(at, "\r");
            if (at[size] == '\n')
                break;
            for (size_t i = 0; i < size; i++, line++)
                buffer_add_byte(text, '\n');
            break;
        case '\f':
        case '\v':
        case NO_BREAK_SPACE:
        case FIGURE_SPACE:
        case NARROW_NO_BREAK_SPACE:
        case IDEOGRAPHIC_SPACE:
            buffer_add_byte(text, ' ');
            break;
        case DOS_END_OF_FILE:
        case ZERO_WIDTH_SPACE:
        case BYTE_ORDER_MARK:
            break;
        default:
            line += character == '\n';
            buffer_add(text, at, size);
        }
    }
    return line;
}

bool decode_text(struct buffer *bytes, struct buffer *text, int *line,
                 struct error *error)
{
    const char *encoding = wide_encoding(buffer_bytes(bytes), bytes->length);
    const bool converted = encoding == NULL || convert(encoding, bytes);

    *line = tidy(buffer_text(bytes), bytes->length, text);
    if (strlen(buffer_text(bytes)) < bytes->length)
        return error_set(error, "a NUL byte: this is not a text file");
    return converted ||
           error_set(error, "damaged %s: save the file as UTF-8", encoding);
}
