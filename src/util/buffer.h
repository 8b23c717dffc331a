/* A growing queue of bytes. A zeroed buffer is empty; its owner sets the bound. */
#ifndef UTIL_BUFFER_H
#define UTIL_BUFFER_H

#include <stddef.h>
#include <stdint.h>

#include "util/macros.h"

struct buffer {
    uint8_t *storage;
    size_t start;
    size_t length;
    size_t capacity;
};

void buffer_add(struct buffer *buffer, const void *bytes, size_t length);
void buffer_add_byte(struct buffer *buffer, uint8_t byte);
void buffer_add_text(struct buffer *buffer, const char *text);
void buffer_printf(struct buffer *buffer, const char *format, ...) PRINTF_LIKE(2, 3);

/* The contents, always followed by a NUL. Valid until the buffer next changes. */
const uint8_t *buffer_bytes(const struct buffer *buffer);
const char *buffer_text(const struct buffer *buffer);

/* Removes bytes from the front. */
void buffer_consume(struct buffer *buffer, size_t length);
/* Keeps only the first `length` bytes. */
void buffer_truncate(struct buffer *buffer, size_t length);
void buffer_clear(struct buffer *buffer);
/* Gives the memory back; the buffer is then empty and may be used again. */
void buffer_free(struct buffer *buffer);

#endif
