#include "session/words.h"

#include "code/ascii.h"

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
