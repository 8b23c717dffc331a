#include "util/buffer.h"

#include <assert.h>
#include <stdlib.h>
#include <string.h>

#include "util/alloc.h"

enum {
    FIRST_CAPACITY = 32
};

/* Returns where `extra` more bytes, and a NUL, can be written. */
static uint8_t *make_room(struct buffer *buffer, size_t extra)
{
    const size_t needed = buffer->length + extra + 1;

    if (buffer->start + needed > buffer->capacity) {
        /* Sliding is worth its cost only if it frees as much as it moves. */
        if (buffer->start > 0 && buffer->start >= buffer->length) {
            memmove(buffer->storage, buffer->storage + buffer->start, buffer->length);
            buffer->start = 0;
        }
        if (buffer->start + needed > buffer->capacity) {
            const size_t doubled = GREATER(2 * buffer->capacity, FIRST_CAPACITY);

            buffer->capacity = GREATER(doubled, buffer->start + needed);
            buffer->storage = xrealloc(buffer->storage, buffer->capacity, 1);
        }
    }
    return buffer->storage + buffer->start + buffer->length;
}

void buffer_add(struct buffer *buffer, const void *bytes, size_t length)
{
    if (length == 0)
        return;
    uint8_t *end = make_room(buffer, length);
    memcpy(end, bytes, length);
    end[length] = '\0';
    buffer->length += length;
}

void buffer_add_byte(struct buffer *buffer, uint8_t byte)
{
    buffer_add(buffer, &byte, 1);
}

void buffer_add_text(struct buffer *buffer, const char *text)
{
    buffer_add(buffer, text, strlen(text));
}

void buffer_printf(struct buffer *buffer, const char *format, ...)
{
    va_list arguments;

    va_start(arguments, format);
    char *text = xvasprintf(format, arguments);
    va_end(arguments);
    buffer_add_text(buffer, text);
    free(text);
}

const uint8_t *buffer_bytes(const struct buffer *buffer)
{
    return buffer->length > 0 ? buffer->storage + buffer->start : (const uint8_t *)"";
}

const char *buffer_text(const struct buffer *buffer)
{
    return (const char *)buffer_bytes(buffer);
}

void buffer_consume(struct buffer *buffer, size_t length)
{
    assert(length <= buffer->length);
    buffer->length -= length;
    buffer->start = buffer->length > 0 ? buffer->start + length : 0;
}

void buffer_truncate(struct buffer *buffer, size_t length)
{
    if (length >= buffer->length)
        return;
    buffer->length = length;
    buffer->storage[buffer->start + length] = '\0';
}

void buffer_clear(struct buffer *buffer)
{
    buffer->start = 0;
    buffer->length = 0;
}

void buffer_free(struct buffer *buffer)
{
    free(buffer->storage);
    *buffer = (struct buffer){0};
}
