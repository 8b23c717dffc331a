/* The bytes of a text file, however an editor saved it. */
#ifndef UTIL_DECODE_H
#define UTIL_DECODE_H

#include "util/buffer.h"
#include "util/error.h"

/* Gives UTF-8 with plain spaces and no NUL, in which LF ends each line. Bytes that are
 * not UTF-8 pass through, since they do no harm in a comment. `bytes` is used up.
 * On failure, *line is where the damage is. */
bool decode_text(struct buffer *bytes, struct buffer *text, int *line,
                 struct error *error);

#endif
