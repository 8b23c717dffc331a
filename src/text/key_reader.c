#include "text/key_reader.h"

#include <string.h>

#include "code/ascii.h"
#include "text/key_names.h"
#include "util/utf8.h"

/* A dot on its own is seldom the start of a name, and may be a command. */
#define DOT_PATIENCE (1 * SECOND)
#define NAME_PATIENCE (2 * SECOND)

enum {
    DOTS = 2
};

static void add_exact(struct buffer *keys, uint8_t code)
{
    buffer_add_byte(keys, KEY_MARK_EXACT);
    buffer_add_byte(keys, code);
}

static void follow(struct key_reader *reader, uint8_t code)
{
    const bool begins_line = code == '\n' || code == '\r' || code == ASCII_ETX ||
                             code == ASCII_EOT || code == ASCII_NAK;

    reader->mid_line = !begins_line;
    reader->mid_word = !begins_line && code != ' ' && code != '\t';
    reader->drops_return = false;
    if (begins_line)
        reader->capital = reader->caps_lock = false;
}

static void add_plain(struct key_reader *reader, uint8_t code, struct buffer *keys)
{
    const uint8_t capital = code & (uint8_t) ~('a' - 'A');

    if (capital >= 'A' && capital <= 'Z' && (reader->capital || reader->caps_lock)) {
        add_exact(keys, capital);
        reader->capital = false;
    } else if (code < KEY_MARK_INTERRUPT && !(code == '\n' && reader->drops_return)) {
        buffer_add_byte(keys, code);
    }
    follow(reader, code);
}

/* So many of the held characters are plain text. */
static void release(struct key_reader *reader, size_t count, struct buffer *keys)
{
    for (size_t i = 0; i < count; i++)
        if (i < reader->let_go)
            follow(reader, (uint8_t)reader->held[i]);
        else
            add_plain(reader, (uint8_t)reader->held[i], keys);
    reader->let_go -= LESSER(reader->let_go, count);
    reader->length -= count;
    memmove(reader->held, reader->held + count, reader->length);
}

/* Takes back a character that the host has not had yet, so that it echoes no erasure.
 */
static bool take_back(struct buffer *keys)
{
    const uint8_t *bytes = buffer_bytes(keys);
    size_t length = keys->length;

    if (length == 0 || bytes[length - 1] < ' ' || bytes[length - 1] == ASCII_DEL ||
        bytes[length - 1] >= KEY_MARK_INTERRUPT)
        return false;
    length -= utf8_last_size(buffer_text(keys), length);
    buffer_truncate(keys, length - (length > 0 && bytes[length - 1] == KEY_MARK_EXACT));
    return true;
}

static void type_codes(struct key_reader *reader, const char *codes,
                       struct buffer *keys)
{
    const bool is_alone = !reader->mid_line;

    for (const char *code = codes; *code != '\0'; code++) {
        add_exact(keys, (uint8_t)*code);
        follow(reader, (uint8_t)*code);
    }
    reader->drops_return = is_alone && (*codes == ASCII_EOT || *codes == ASCII_ETX);
}

static void press(struct key_reader *reader, const struct key_name *key,
                  struct buffer *keys)
{
    for (; reader->let_go > 0; reader->let_go--)
        add_exact(keys, '\b');
    reader->length = 0;
    switch (key->action) {
    case KEY_INTERRUPTS:
        buffer_add_byte(keys, KEY_MARK_INTERRUPT);
        *reader = (struct key_reader){.drops_return = true};
        break;
    case KEY_ERASES:
        if (!take_back(keys))
            type_codes(reader, key->codes, keys);
        break;
    case KEY_KILLS:
        while (take_back(keys))
            continue;
        type_codes(reader, key->codes, keys);
        break;
    case KEY_CAPITAL:
        reader->capital = true;
        break;
    case KEY_CAPS_LOCK:
        reader->caps_lock = !reader->caps_lock;
        break;
    case KEY_NO_RETURN:
        reader->drops_return = true;
        break;
    case KEY_TYPES:
        type_codes(reader, key->codes, keys);
        break;
    }
}

static bool may_become_name(const struct key_reader *reader)
{
    return memcmp(reader->held, "..", LESSER(reader->length, (size_t)DOTS)) == 0 &&
           reader->length < sizeof reader->held &&
           (reader->length <= DOTS ||
            key_name_begins(reader->held + DOTS, reader->length - DOTS));
}

static void take(struct key_reader *reader, char code, struct buffer *keys)
{
    const bool ends_word = ascii_is_one_of((uint8_t)code, " \t\n\r");

    if (reader->length > DOTS && (code == '.' || (ends_word && !reader->mid_word))) {
        const struct key_name *key =
            key_name_find(reader->held + DOTS, reader->length - DOTS);

        if (key != NULL)
            press(reader, key, keys);
        if (key != NULL && code == '.')
            return;
    }
    reader->held[reader->length++] = code;
    while (!may_become_name(reader))
        release(reader, 1, keys);
}

void key_reader_read(struct key_reader *reader, const char *typed, size_t length,
                     struct buffer *keys)
{
    for (size_t i = 0; i < length; i++)
        take(reader, typed[i], keys);
}

void key_reader_feed(struct key_reader *reader, struct buffer *keys)
{
    const size_t before = keys->length;

    take(reader, '\n', keys);
    if (keys->length > before && buffer_bytes(keys)[keys->length - 1] == '\n') {
        buffer_truncate(keys, keys->length - 1);
        add_exact(keys, '\n');
    }
}

usec key_reader_patience(const struct key_reader *reader)
{
    if (reader->let_go == reader->length)
        return 0;
    return reader->length == 1 ? DOT_PATIENCE : NAME_PATIENCE;
}

void key_reader_let_go(struct key_reader *reader, struct buffer *keys)
{
    buffer_add(keys, reader->held + reader->let_go, reader->length - reader->let_go);
    reader->let_go = reader->length;
}
