/* Keys that a TD820 cannot send, as its operator spells them: <ESC>, or CTRL 2 7. */
#ifndef TERMINAL_TD820_SCREEN_KEYS_H
#define TERMINAL_TD820_SCREEN_KEYS_H

#include <stdbool.h>

#include "util/buffer.h"

/* Its owner sets `application`, zeroes the rest, and frees `text`. */
struct td820_keys {
    bool application; /* the program has asked for the arrows' other codes */
    struct buffer text;
    bool named; /* `text` is not just what was typed */
    bool interrupt;
    bool repaint;
};

/* `lines` is UTF-8. A line that ends with a key's name loses its line end. */
void td820_keys_from_lines(struct td820_keys *keys, const char *lines);
void td820_keys_from_number(struct td820_keys *keys, int number);

#endif
