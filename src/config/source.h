/* A text file, however an editor saved it. */
#ifndef CONFIG_SOURCE_H
#define CONFIG_SOURCE_H

#include "config/mistakes.h"
#include "util/buffer.h"

/* The text is as decode_text gives it. */
bool source_read(const char *path, struct buffer *text, struct mistakes *mistakes);

#endif
