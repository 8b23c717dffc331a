#include "telnet/screen.h"

#include <string.h>

#include "util/utf8.h"

enum {
    TAB_WIDTH = 8,
    /* Beyond this the echo may have wrapped, and backspaces cannot reach it all. */
    ASSUMED_WIDTH = 80,
};

static bool is_wide(uint32_t character)
{
    static const uint32_t ranges[][2] = {
        {0x1100, 0x115F}, {0x2E80, 0xA4CF},   {0xAC00, 0xD7A3},   {0xF900, 0xFAFF},
        {0xFF00, 0xFF60}, {0x1F300, 0x1FAFF}, {0x20000, 0x3FFFD},
    };

    for (size_t i = 0; i < COUNT(ranges) && character >= ranges[i][0]; i++) {
        if (character <= ranges[i][1])
            return true;
    }
    return false;
}

static size_t advance(size_t column, uint32_t character)
{
    if (character == '\n')
        return 0;
    if (character == '\t')
        return column + TAB_WIDTH - column % TAB_WIDTH;
    if (character == '\b')
        return column > 0 ? column - 1 : 0;
    if (utf8_is_control(character) || utf8_is_combining(character))
        return column;
    return column + (is_wide(character) ? 2 : 1);
}

static bool is_shown(uint32_t character)
{
    return !utf8_is_control(character) || character == '\n' || character == '\t' ||
           character == '\b' || character == '\a';
}

static void draw(struct screen *screen, const char *text, size_t length)
{
    for (size_t at = 0; at < length;) {
        uint32_t character;

        at += utf8_next(text + at, length - at, &character);
        if (is_shown(character))
            utf8_add(&screen->output, character);
    }
}

static size_t column_after(size_t column, const char *text, size_t length)
{
    for (size_t at = 0; at < length;) {
        uint32_t character;

        at += utf8_next(text + at, length - at, &character);
        column = advance(column, character);
    }
    return column;
}

static size_t echo_end(const struct screen *screen)
{
    return column_after(screen->column, buffer_text(&screen->echo),
                        screen->echo.length);
}

static void shorten_echo(struct screen *screen, size_t length)
{
    if (length == screen->echo.length)
        return;
    const size_t end = echo_end(screen);
    buffer_truncate(&screen->echo, length);
    for (size_t column = echo_end(screen); column < end; column++)
        buffer_add_text(&screen->output, "\b \b");
}

static void remove_echo(struct screen *screen)
{
    if (screen->echo.length == 0)
        return;
    if (echo_end(screen) < ASSUMED_WIDTH) {
        shorten_echo(screen, 0);
    } else {
        /* Leave it behind, and only once: not for each character of slow text. */
        buffer_add_byte(&screen->output, '\n');
        screen->column = 0;
        screen->echo_waits = true;
    }
    buffer_free(&screen->echo);
}

void screen_text(struct screen *screen, const char *text, size_t length)
{
    remove_echo(screen);
    draw(screen, text, length);
    screen->column = column_after(screen->column, text, length);
}

void screen_fresh_line(struct screen *screen)
{
    remove_echo(screen);
    if (screen->column > 0)
        screen_text(screen, "\n", 1);
    screen->label = NULL;
}

void screen_labelled(struct screen *screen, const char *label, const char *text,
                     size_t length)
{
    while (length > 0) {
        const char *end = memchr(text, '\n', length);
        const size_t size = end != NULL ? (size_t)(end - text) + 1 : length;

        if (screen->label != label) {
            screen_fresh_line(screen);
            screen_text(screen, label, strlen(label));
        }
        screen_text(screen, text, size);
        screen->label = end != NULL ? NULL : label;
        text += size;
        length -= size;
    }
}

void screen_keys(struct screen *screen, const char *label, const char *text,
                 size_t length)
{
    const size_t margin = label != NULL ? strlen(label) : 0;

    while (length > 0) {
        const char *backspace = memchr(text, '\b', length);
        const size_t size = backspace != NULL ? (size_t)(backspace - text) : length;

        if (label != NULL)
            screen_labelled(screen, label, text, size);
        else
            screen_text(screen, text, size);
        if (backspace == NULL)
            return;
        if (screen->label == label && screen->column > margin)
            screen_text(screen, "\b \b", 3);
        text += size + 1;
        length -= size + 1;
    }
}

void screen_notice(struct screen *screen, const char *words)
{
    screen_fresh_line(screen);
    screen_text(screen, "[", 1);
    screen_text(screen, words, strlen(words));
    screen_text(screen, "]\n", 2);
}

/* How much of the echo can stay: whole characters, each with its combining marks. */
static size_t common_length(const struct buffer *echo, const struct buffer *line)
{
    const char *shown = buffer_text(echo);
    size_t length = echo->length;

    while (length > line->length || memcmp(shown, buffer_text(line), length) != 0)
        length -= utf8_last_size(shown, length);
    return length;
}

void screen_echo(struct screen *screen, const struct buffer *line)
{
    if (screen->echo_waits && screen->column > 0)
        return;
    screen->echo_waits = false;

    const size_t kept = common_length(&screen->echo, line);
    shorten_echo(screen, kept);
    draw(screen, buffer_text(line) + kept, line->length - kept);
    buffer_add(&screen->echo, buffer_text(line) + kept, line->length - kept);
}

void screen_keep(struct screen *screen, const struct buffer *line)
{
    screen->echo_waits = false;
    screen_echo(screen, line);
    screen->column = echo_end(screen);
    buffer_free(&screen->echo);
}

void screen_returned(struct screen *screen)
{
    screen->column = 0;
    screen->label = NULL;
}

void screen_free(struct screen *screen)
{
    buffer_free(&screen->output);
    buffer_free(&screen->echo);
}
