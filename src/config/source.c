#include "config/source.h"

#include <errno.h>
#include <fcntl.h>
#include <iconv.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "util/alloc.h"
#include "util/error.h"
#include "util/utf8.h"

enum {
    LARGEST_MIB = 16,
    LARGEST = LARGEST_MIB << 20,
    DOS_END_OF_FILE = 0x1A,
    NO_BREAK_SPACE = 0xA0,
    FIGURE_SPACE = 0x2007,
    ZERO_WIDTH_SPACE = 0x200B,
    NARROW_NO_BREAK_SPACE = 0x202F,
    IDEOGRAPHIC_SPACE = 0x3000,
    BYTE_ORDER_MARK = 0xFEFF,
};

static bool read_all(int fd, struct buffer *bytes, struct error *error)
{
    while (bytes->length <= LARGEST) {
        char block[16384];
        const ssize_t count = read(fd, block, sizeof block);

        if (count == 0)
            return true;
        if (count > 0)
            buffer_add(bytes, block, (size_t)count);
        else if (errno != EINTR)
            return error_set(error, "cannot read the file: %s", strerror(errno));
    }
    return error_set(error, "a configuration is at most %d MiB", LARGEST_MIB);
}

static bool read_file(const char *path, struct buffer *bytes, struct error *error)
{
    /* Opening must not wait for a FIFO's writer, but reading may: -c <(command). */
    const int fd = open(path, O_RDONLY | O_NONBLOCK | O_NOCTTY | O_CLOEXEC);

    if (fd < 0)
        return error_set(error, "cannot read the file: %s", strerror(errno));
    fcntl(fd, F_SETFL, 0);
    const bool whole = read_all(fd, bytes, error);
    close(fd);
    return whole;
}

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

static bool decode(struct buffer *bytes, struct buffer *text, struct mistakes *mistakes)
{
    const char *encoding = wide_encoding(buffer_bytes(bytes), bytes->length);
    const bool converted = encoding == NULL || convert(encoding, bytes);
    const int line = tidy(buffer_text(bytes), bytes->length, text);

    if (strlen(buffer_text(bytes)) < bytes->length)
        mistakes_add(mistakes, line, "a NUL byte: this is not a text file");
    else if (!converted)
        mistakes_add(mistakes, line, "damaged %s: save the file as UTF-8", encoding);
    else
        return true;
    return false;
}

bool source_read(const char *path, struct buffer *text, struct mistakes *mistakes)
{
    struct buffer bytes = {0};
    struct error error;
    bool usable = false;

    if (read_file(path, &bytes, &error))
        usable = decode(&bytes, text, mistakes);
    else
        mistakes_add(mistakes, 0, "%s", error.text);
    buffer_free(&bytes);
    return usable;
}
