#include "text/echo_check.h"

#include <ctype.h>
#include <string.h>

#include "code/ascii.h"

enum {
    /* One key might come back by chance. */
    PROOF = 2,
    /* Bytes that can wait. Beyond that they are taken not to have been echoed. */
    WAITING_LIMIT = 16 * 1024,
};

/* Hosts echo blanks and controls in too many ways to compare. */
static bool is_compared(char byte)
{
    return byte == '\n' || ((unsigned char)byte > ' ' && byte != ASCII_DEL);
}

static size_t first_line(const struct buffer *keys)
{
    const char *end = memchr(buffer_text(keys), '\n', keys->length);

    return end != NULL ? (size_t)(end - buffer_text(keys)) + 1 : keys->length;
}

/* Settles the keys of the first line. */
static void settle(struct echo_check *check, bool echoed)
{
    const char *keys = buffer_text(&check->keys);
    const size_t length = first_line(&check->keys);

    for (size_t i = 0; i < length; i++) {
        const bool withheld = i >= check->recorded;

        if (keys[i] == '\n') {
            if (withheld)
                buffer_add_text(&check->cleared, check->hid ? ECHO_CHECK_HIDDEN : "\n");
            check->hid = false;
            continue;
        }
        check->streak = echoed ? check->streak + is_compared(keys[i]) : 0;
        check->hid |= withheld && !echoed;
        if (withheld && echoed)
            buffer_add_byte(&check->cleared, (uint8_t)keys[i]);
    }
    check->echoes |= check->streak >= PROOF;
    check->recorded -= check->recorded < length ? check->recorded : length;
    check->matched = 0;
    buffer_consume(&check->keys, length);
    buffer_clear(&check->echo);
}

void echo_check_give_up(struct echo_check *check)
{
    while (check->keys.length > 0)
        settle(check, false);
}

void echo_check_keys(struct echo_check *check, const char *keys, size_t length,
                     bool withheld)
{
    if (check->keys.length >= WAITING_LIMIT ||
        (!withheld && check->recorded < check->keys.length))
        echo_check_give_up(check);
    buffer_add(&check->keys, keys, length);
    if (!withheld)
        check->recorded = check->keys.length;
    if (buffer_text(&check->keys)[0] == '\n')
        settle(check, true);
}

/* The next key that must come back, or 0. */
static char next_key(struct echo_check *check)
{
    const char *keys = buffer_text(&check->keys);

    while (check->matched < check->keys.length && !is_compared(keys[check->matched]))
        check->matched++;
    return keys[check->matched];
}

/* A line counts only if all of it comes back, since a reply may begin as it does. */
static void take(struct echo_check *check, char byte, struct buffer *rest)
{
    const char key = next_key(check);

    if (key == '\0') {
        settle(check, !check->hid);
        buffer_add_byte(rest, (uint8_t)byte);
    } else if (!is_compared(byte)) {
        buffer_add_byte(check->echo.length > 0 ? &check->echo : rest, (uint8_t)byte);
    } else if (tolower((unsigned char)byte) == tolower((unsigned char)key)) {
        buffer_add_byte(&check->echo, (uint8_t)byte);
        check->matched++;
        if (key == '\n')
            buffer_add_byte(rest, '\n');
        if (key == '\n' || next_key(check) == '\0')
            settle(check, true);
    } else {
        buffer_add(rest, buffer_text(&check->echo), check->echo.length);
        buffer_add_byte(rest, (uint8_t)byte);
        settle(check, false);
    }
}

void echo_check_output(struct echo_check *check, const char *output, size_t length,
                       struct buffer *rest)
{
    size_t at = 0;

    while (at < length && check->keys.length > 0) {
        take(check, output[at++], rest);
        if (check->echo.length >= WAITING_LIMIT)
            echo_check_give_up(check);
    }
    buffer_add(rest, output + at, length - at);
}

void echo_check_free(struct echo_check *check)
{
    buffer_free(&check->keys);
    buffer_free(&check->echo);
    buffer_free(&check->cleared);
}
