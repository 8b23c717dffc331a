/* What a TD820's screen is believed to hold, and how text is added to it. */
#ifndef TERMINAL_TD820_SCREEN_PAGE_H
#define TERMINAL_TD820_SCREEN_PAGE_H

#include "terminal/td820/screen/writer.h"

#define TD820_TURN_WORDS "-- MORE. PRESS XMT --"

enum {
    TD820_SPARE_ROWS = 2 /* below a full page, for the operator to type in */
};

struct td820_page {
    const struct td820_terminal *terminal;
    uint8_t cells[TD820_MOST_CELLS];
    uint8_t ours[TD820_MOST_ROWS]; /* how much of each row the host wrote */
    int end;                       /* the place after the text, where the cursor is */

    /* Where the next character belongs. A full row has not wrapped yet. */
    int row;
    int column;
    bool line_closed; /* the last line is not ours to continue */
    int changed;      /* the first place that is yet to be painted */

    /* Of the cells before this place only the sum is known, as after a restart. */
    int forgotten;
    uint32_t forgotten_sum;
};

void td820_page_init(struct td820_page *page, const struct td820_terminal *terminal);
/* The text now ends at `place`. */
void td820_page_end_at(struct td820_page *page, int place, bool line_closed);
/* How much of the row is in use. */
int td820_page_extent(const struct td820_page *page, int row);

/* False, with nothing written, if the character belongs on another page. */
bool td820_page_write(struct td820_page *page, uint32_t character);
/* Adds the words that ask the operator to turn the page. */
void td820_page_ask_to_turn(struct td820_page *page);
/* Paints from the writer's place to the end of the text. */
void td820_page_paint(struct td820_page *page, struct td820_writer *writer);
/* Follows characters and returns that were sent to the cursor. True if they wrapped. */
bool td820_page_follow(struct td820_page *page, const struct buffer *text);

/* Lower-case lockout may change a letter's case, which these two ignore. */
bool td820_page_same(uint8_t one, uint8_t other);
uint32_t td820_page_sum_cells(const uint8_t *cells, int from, int to);
uint32_t td820_page_sum(const struct td820_page *page);
void td820_page_forget(struct td820_page *page);

#endif
