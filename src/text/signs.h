/* Rewrites a host's output for a terminal that could not show it as it stands. */
#ifndef TEXT_SIGNS_H
#define TEXT_SIGNS_H

#include "code/approximate.h"
#include "text/plain.h"

/* The ASCII signs that a terminal lacks, as a string. Zeroed, it lacks none. */
struct signs {
    char lacking[33];
};

/* Adds those that this code lacks. */
void signs_survey(struct signs *signs, code_has *has, const void *code);
/* Puts ..name. for each, except within an escape sequence. `sequence` starts zeroed,
 * and lasts from call to call. */
void signs_name(const struct signs *signs, struct plain *sequence, struct buffer *text);
/* Puts `mark` for each backspace, space and backspace, with which a screen rubs out. */
void signs_mark_erasures(const char *mark, struct buffer *text);

#endif
