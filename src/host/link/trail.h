/* Where a caller has left a host: at which prompt, and whether in mid-line. It keeps
 * neither typing nor its echo. */
#ifndef HOST_LINK_TRAIL_H
#define HOST_LINK_TRAIL_H

#include <stdbool.h>

#include "util/buffer.h"

enum {
    LONGEST_PROMPT = 256
};

struct trail {
    struct buffer prompt; /* the unfinished last line of output, up to the first key */
    bool answered;        /* a key has come since that line began */
    bool mid_line;        /* the host has part of a line */
};

void trail_note_output(struct trail *trail, const uint8_t *bytes, size_t length);
void trail_note_input(struct trail *trail, const uint8_t *bytes, size_t length);
/* It may then be used again. */
void trail_free(struct trail *trail);

#endif
