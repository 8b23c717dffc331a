/* Tells a bisync line's control from its text, for the trace. */
#ifndef TERMINAL_BISYNC_SIFT_H
#define TERMINAL_BISYNC_SIFT_H

#include "discipline/discipline.h"

enum sifted bsc_sift(const struct line_settings *line, uint32_t *memory, bool inbound,
                     uint8_t byte);

#endif
