/*
 * A program's screen as a TD820 shows it. The top row is kept for the operator, because
 * XMT sends from home to the cursor: so it sends the typing, and nothing of ours.
 */
#ifndef TERMINAL_TD820_SCREEN_GRID_H
#define TERMINAL_TD820_SCREEN_GRID_H

#include "terminal/td820/screen/page.h"
#include "text/vt_screen.h"

enum {
    TD820_TYPING_ROWS = 1
};

struct td820_grid {
    uint8_t cells[TD820_MOST_CELLS]; /* characters and highlights */
    uint32_t spoiled; /* a bit for each row that may hold something else */
};

void td820_grid_init(struct td820_grid *grid);
/* Fills the program's rows. True if that changed them. */
bool td820_grid_render(struct td820_grid *grid, const struct td820_terminal *terminal,
                       const struct vt_screen *source);
/* Sets the top row, with words on its right unless they are NULL. */
void td820_grid_invite(struct td820_grid *grid, const struct td820_terminal *terminal,
                       const char *words, bool secret);
/* Turns `old` into `grid`, and leaves the cursor where the operator types. */
void td820_grid_paint(struct td820_grid *grid, const struct td820_grid *old,
                      struct td820_writer *writer);
/* Some of `other` may have been painted on it. */
void td820_grid_doubt(struct td820_grid *grid, const struct td820_terminal *terminal,
                      const struct td820_grid *other);

/* How much of a message, from its start, the operator typed. */
size_t td820_grid_typed(const struct td820_grid *grid,
                        const struct td820_terminal *terminal, const uint8_t *text,
                        size_t length);

#endif
