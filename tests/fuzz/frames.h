/* What a terminal might say, with right parity and checks, which chance seldom finds.
 */
#ifndef FUZZ_FRAMES_H
#define FUZZ_FRAMES_H

#include "discipline/settings.h"
#include "fuzz/script.h"

/* Adds a control word or a block, from the station at `address`. */
void frames_add(struct script *script, const struct line_settings *line,
                const char *address, struct buffer *frame);

#endif
