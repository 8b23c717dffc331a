#include "host/link/trail.h"

#include <string.h>

#include "code/ascii.h"

void trail_note_output(struct trail *trail, const uint8_t *bytes, size_t length)
{
    const uint8_t *end = memrchr(bytes, '\n', length);
    const size_t start = end != NULL ? (size_t)(end - bytes) + 1 : 0;

    if (end != NULL) {
        buffer_clear(&trail->prompt);
        trail->answered = trail->mid_line;
    }
    if (!trail->answered)
        buffer_add(&trail->prompt, bytes + start,
                   LESSER(length - start, LONGEST_PROMPT - trail->prompt.length));
}

void trail_note_input(struct trail *trail, const uint8_t *bytes, size_t length)
{
    for (size_t i = 0; i < length; i++) {
        if (bytes[i] == '\r' || bytes[i] == '\n' || bytes[i] == ASCII_ETX ||
            bytes[i] == ASCII_NAK)
            trail->mid_line = false;
        else if (bytes[i] >= ' ')
            trail->mid_line = true;
        trail->answered = true;
    }
}

void trail_free(struct trail *trail)
{
    buffer_free(&trail->prompt);
    *trail = (struct trail){0};
}
