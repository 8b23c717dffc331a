/*
 * Finds key names in what an operator types, in whatever pieces it comes. What may be
 * the start of a name is held. If the operator pauses it is let go, and if it then
 * proves to be a name after all, it is taken back with backspaces.
 */
#ifndef TEXT_KEY_READER_H
#define TEXT_KEY_READER_H

#include <stdbool.h>

#include "util/buffer.h"
#include "util/usec.h"

/* Marks among the keys that are read. Neither occurs in UTF-8. */
enum {
    KEY_MARK_EXACT = 0xFF, /* the next byte is for the host as it stands */
    KEY_MARK_INTERRUPT = 0xFE,
};

/* Starts zeroed. */
struct key_reader {
    char held[16]; /* dots, and the start of a name */
    size_t length;
    size_t let_go; /* of `length` */

    /* How the line stands before what is held. */
    bool mid_line;
    bool mid_word;
    bool drops_return;
    bool capital;
    bool caps_lock;
};

/* `typed` is UTF-8, with \n for the return key. So is `keys`, but for the marks. */
void key_reader_read(struct key_reader *reader, const char *typed, size_t length,
                     struct buffer *keys);
/* The LINE FEED key, which ends a line as the return key does. */
void key_reader_feed(struct key_reader *reader, struct buffer *keys);
/* How long to wait for another key before letting go; 0 if nothing is held. */
usec key_reader_patience(const struct key_reader *reader);
void key_reader_let_go(struct key_reader *reader, struct buffer *keys);

#endif
