/*
 * Reads a line that goes back over itself to embolden or underline, as nroff's do, and
 * writes it again a column at a time, in the way that suits a terminal.
 */
#ifndef TEXT_OVERSTRIKE_H
#define TEXT_OVERSTRIKE_H

#include <stdbool.h>

#include "util/buffer.h"

enum overstrike_style {
    OVERSTRIKE_NONE,      /* one character to a column */
    OVERSTRIKE_BOLD_ONLY, /* there is no underline, and a hyphen would strike out */
    OVERSTRIKE_ON_PAPER,  /* the character, and then its underline */
    OVERSTRIKE_ON_GLASS,  /* the underline first, since a screen keeps the last */
};

/*
 * `text` starts at `column`. Adds the rest of that line to `line`, without its end, and
 * returns how many bytes that stands for. It returns 0 if there is no emphasis, or if
 * the text goes back to erase or rewrite.
 */
size_t overstrike_rewrite(const char *text, size_t length, int column,
                          enum overstrike_style style, struct buffer *line);
/* Adds a host's output to `shown`, with each whole line that has emphasis and no escape
 * sequence rewritten for a screen. */
void overstrike_for_screen(const char *text, size_t length, bool mid_line,
                           struct buffer *shown);

#endif
