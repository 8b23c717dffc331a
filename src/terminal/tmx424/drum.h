/*
 * Tells an answer-back from typing and from tape. A drum sends a new line and then one
 * short line of text, at the machine's full speed, with a pause before and after.
 */
#ifndef TERMINAL_TMX424_DRUM_H
#define TERMINAL_TMX424_DRUM_H

#include <stdbool.h>
#include <stdint.h>

#include "util/usec.h"

enum drum_part {
    DRUM_NONE, /* this burst is no answer-back */
    DRUM_START,
    DRUM_RETURN,
    DRUM_NAME,
    DRUM_END,
};

/* Zeroed but for `character_time`, it is ready. */
struct drum {
    usec character_time;
    enum drum_part part;
    usec began_at;
    usec ends_at;
    int frames;
    int signs;
};

/* Follows a frame. `key` is its character, or 0 for a shift or a blank. A burst that
 * begins `mid_line` is typing. Call drum_has_answered first. */
void drum_hear(struct drum *drum, uint8_t frame, uint32_t key, bool mid_line, usec now);
/* When it will be known what the burst is; NEVER if that is known already. */
usec drum_deadline(const struct drum *drum);
/* True once, when an answer-back has ended. */
bool drum_has_answered(struct drum *drum, usec now);
/* The burst has been dealt with in another way. */
void drum_forget(struct drum *drum);

#endif
