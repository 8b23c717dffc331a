/*
 * Which keys make one line end: CR, LF, CR LF, LF CR, or the telegraphist's CR CR LF.
 * The first key ends the line, so that nothing waits for a key that may never come.
 */
#ifndef TERMINAL_TELEPRINTER_LINE_END_H
#define TERMINAL_TELEPRINTER_LINE_END_H

#include <stdbool.h>
#include <stdint.h>

#include "util/usec.h"

/* A zeroed one is ready. */
struct line_end {
    /* Set by its owner, where CR CR is no way to type an empty line. */
    bool may_double;
    /* The same, while a host listens: LF is a key to it, unless it comes quickly. */
    bool for_host;

    int returns;  /* since the last character or line feed */
    bool fed;     /* a line feed has ended the line, and had no return */
    bool doubled; /* the last line ended with CR CR LF */
    usec key_at;
};

/* Follows any key but a shift or fill. True if it belongs to the line end before it. */
bool line_end_continues(struct line_end *end, uint32_t key, usec now);

#endif
