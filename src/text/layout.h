/*
 * Lays text out for a printer, one motion at a time. Spaces, tabs, backspaces and
 * returns only choose where the next character belongs, so blanks at the end of a
 * line cost nothing, and a printer needs no motion that it lacks.
 */
#ifndef TEXT_LAYOUT_H
#define TEXT_LAYOUT_H

#include "code/approximate.h"
#include "util/queue.h"

enum step {
    STEP_NONE,     /* there is no more text for now */
    STEP_NEW_LINE, /* return the carriage, feed the paper, and call layout_new_line */
    STEP_MOVE,     /* move toward `target`, and update `column` */
    STEP_PRINT,    /* print layout_glyph, and call layout_printed */
    STEP_BELL,
};

/* Its owner fills in the first four members. Columns count from 0. */
struct layout {
    int width;
    code_has *has;
    const void *code;
    bool apl; /* the code makes APL signs by overstriking */

    int column;
    int target;
    bool new_line_due;
    uint32_t glyphs[APPROXIMATION_SIZE];
    size_t glyph_count;
    size_t glyphs_printed;
    int inked;     /* where the print on this line ends */
    int mask_from; /* the latest run of columns that were struck more than once */
    int mask_to;
    const char *blot; /* what is left of one, or NULL */
};

/* Takes text from the queue only as it is needed. */
enum step layout_step(struct layout *layout, struct queue *text);
uint32_t layout_glyph(const struct layout *layout);
void layout_printed(struct layout *layout);
void layout_new_line(struct layout *layout);
/* Once it is settled: overprints a patch to type a secret on, and goes to its start.
 * It adds nothing if the text has just done the same. */
void layout_blot(struct layout *layout);
/* Whether the text has overprinted a patch, and gone back to its start. */
bool layout_is_on_mask(const struct layout *layout);

/* Whether all the text that was taken has been printed. */
bool layout_is_settled(const struct layout *layout);
/* Whether it is settled, at the start of a line. */
bool layout_is_home(const struct layout *layout);
/* The carriage has been moved from outside, and the plan moves with it. */
void layout_displace(struct layout *layout, int columns);
/* The carriage is at `column`; whatever was planned is forgotten. */
void layout_restart(struct layout *layout, int column);

#endif
