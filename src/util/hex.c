#include "util/hex.h"

#include <ctype.h>
#include <stdlib.h>

void hex_encode(const uint8_t *bytes, size_t length, struct buffer *text)
{
    static const uint8_t digits[] = "0123456789abcdef";

    for (size_t i = 0; i < length; i++) {
        buffer_add_byte(text, digits[bytes[i] >> 4]);
        buffer_add_byte(text, digits[bytes[i] & 0xF]);
    }
}

bool hex_decode(const char *text, size_t length, struct buffer *bytes)
{
    for (size_t i = 0; i + 1 < length; i += 2) {
        const char pair[] = {text[i], text[i + 1], '\0'};

        if (!isxdigit((unsigned char)pair[0]) || !isxdigit((unsigned char)pair[1]))
            return false;
        buffer_add_byte(bytes, (uint8_t)strtoul(pair, NULL, 16));
    }
    return length % 2 == 0;
}
