/* What a terminal shows, drawn to fit a window. */
#ifndef SIM_VIEW_H
#define SIM_VIEW_H

#include <stdint.h>

enum highlight {
    HIGHLIGHT_BOLD = 1,
    HIGHLIGHT_UNDERLINE = 2,
    HIGHLIGHT_REVERSE = 4,
    HIGHLIGHT_BLINK = 8,
};

struct cell {
    uint32_t character; /* 0 is blank */
    unsigned highlights;
};

/* The caller gives the size, at least 1 by 1, and that many blank cells. */
struct view {
    int rows;
    int columns;
    struct cell *cells;
    int cursor_row;
    int cursor_column;
};

/* Copies a whole screen, which `cells` holds by rows, with the cursor at a place in it.
 * A view that is too small follows the cursor. */
void view_show_screen(struct view *view, const struct cell *cells, int rows,
                      int columns, int cursor);

#endif
