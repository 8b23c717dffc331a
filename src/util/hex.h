/* Bytes as pairs of hexadecimal digits, with nothing between them. */
#ifndef UTIL_HEX_H
#define UTIL_HEX_H

#include <stdbool.h>

#include "util/buffer.h"

void hex_encode(const uint8_t *bytes, size_t length, struct buffer *text);
bool hex_decode(const char *text, size_t length, struct buffer *bytes);

#endif
