/* A text file, however an editor saved it. */
#ifndef CONFIG_SOURCE_H
#define CONFIG_SOURCE_H

#include "config/mistakes.h"
#include "util/buffer.h"

/* Gives UTF-8 with plain spaces and no NUL, in which LF ends each line. Bytes that are
 * not UTF-8 pass through, since they do no harm in a comment. */
bool source_read(const char *path, struct buffer *text, struct mistakes *mistakes);

#endif
