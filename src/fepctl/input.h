/* A file that the command line names. */
#ifndef FEPCTL_INPUT_H
#define FEPCTL_INPUT_H

#include "util/buffer.h"
#include "util/error.h"

/* "-" is standard input. It stops once it has more than `limit` bytes, and leaves the
 * caller to refuse them. */
bool input_read(const char *path, size_t limit, struct buffer *bytes,
                struct error *error);

#endif
