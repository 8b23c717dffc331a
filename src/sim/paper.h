/* The last lines of a printing terminal's paper, and where its carrier stands. */
#ifndef SIM_PAPER_H
#define SIM_PAPER_H

#include "sim/sim.h"

enum {
    PAPER_LINES = 100,
    PAPER_COLUMNS = 255,
    PAPER_BLOT = 0x2593, /* a dark shade: characters that hide each other */
};

/* A zeroed one is blank. */
struct paper {
    struct cell lines[PAPER_LINES][PAPER_COLUMNS]; /* a ring */
    int line;
    int lines_above;
    int column; /* the owner moves it, from 0 to PAPER_COLUMNS */
};

/* Prints over whatever is at the carrier, and does not move it. */
void paper_strike(struct paper *paper, uint32_t character);
void paper_feed(struct paper *paper);
/* Lines that are wider than the view are folded. */
void paper_show(const struct paper *paper, struct view *view);

#endif
