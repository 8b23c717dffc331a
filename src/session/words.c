#include "session/words.h"

#include "code/ascii.h"

void words_from_bytes(const char *bytes, size_t length, struct buffer *words)
{
    static const char digits[] = "0123456789abcdef";

    for (size_t i = 0; i < length; i++) {
        const uint8_t byte = (uint8_t)bytes[i];
        const char escape[] = {'\\', 'x', digits[byte >> 4], digits[byte & 0xF]};

        if (byte == '\\')
            buffer_add_text(words, "\\\\");
        else if (byte == '\n' || (byte >= ' ' && byte < ASCII_DEL))
            buffer_add_byte(words, byte);
        else
            buffer_add(words, escape, sizeof escape);
    }
}

void words_from_keys(bool *after_cr, const char *keys, size_t length,
                     struct buffer *words)
{
    for (size_t i = 0; i < length; i++) {
        const uint8_t key = (uint8_t)keys[i];

        if (key == ASCII_NUL)
            continue;
        if (key != '\n' || !*after_cr)
            buffer_add_byte(words, key == '\r' ? '\n' : key == ASCII_DEL ? '\b' : key);
        *after_cr = key == '\r';
    }
}
