/*
 * What a caller sends to the raw port of a text line. It is read as `fepctl send -`
 * reads a file, but as it comes: a line is given when it ends, or when the caller
 * pauses in it.
 */
#ifndef TELNET_SPOOL_H
#define TELNET_SPOOL_H

#include <stdbool.h>

#include "util/buffer.h"

struct spool;

/* Adds whole UTF-8 characters to `text`, and calls `paused` from the loop whenever the
 * caller has stopped for a moment. */
struct spool *spool_new(struct buffer *text, void (*paused)(void *context),
                        void *context);
void spool_free(struct spool *spool);

void spool_take(struct spool *spool, const uint8_t *bytes, size_t length);
/* No more will come. The last line is ended. */
void spool_end(struct spool *spool);
/* While it is held, the caller cannot send, and so its silence is no pause. */
void spool_hold(struct spool *spool, bool held);
/* Forgets the line that it has a part of. */
void spool_discard(struct spool *spool);

/* Whether the caller has sent something, and not paused since. */
bool spool_is_flowing(const struct spool *spool);
/* Why the rest cannot be read, or NULL. */
const char *spool_fault(const struct spool *spool);

#endif
