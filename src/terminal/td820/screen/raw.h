/* Passes control codes through, for a host that draws its own screens. */
#ifndef TERMINAL_TD820_SCREEN_RAW_H
#define TERMINAL_TD820_SCREEN_RAW_H

#include "terminal/td820/screen/writer.h"
#include "util/queue.h"

/* A control sequence that has begun: it is held until it can be sent whole. */
struct td820_raw {
    uint8_t codes[8];
    size_t length;
};

/* Takes text up to the next form, or until the message is as long as the screen. */
void td820_raw_write(struct td820_raw *raw, struct queue *output,
                     struct td820_writer *writer);
void td820_raw_read(const uint8_t *text, size_t length, struct buffer *input);

#endif
