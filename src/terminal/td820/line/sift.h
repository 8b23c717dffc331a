/* Tells a Burroughs line's control from its text, for the trace. */
#ifndef TERMINAL_TD820_LINE_SIFT_H
#define TERMINAL_TD820_LINE_SIFT_H

#include "discipline/discipline.h"

enum sifted burroughs_sift(const struct line_settings *line, uint32_t *memory,
                           bool inbound, uint8_t byte);
/* The same, where AD2 follows STX. */
enum sifted ibm2260_sift(const struct line_settings *line, uint32_t *memory,
                         bool inbound, uint8_t byte);

#endif
