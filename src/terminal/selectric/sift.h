/* Tells an IBM start-stop line's control from its text, for the trace. */
#ifndef TERMINAL_SELECTRIC_SIFT_H
#define TERMINAL_SELECTRIC_SIFT_H

#include "discipline/discipline.h"

enum sifted ibm2740_sift(const struct line_settings *line, uint32_t *memory,
                         bool inbound, uint8_t byte);
enum sifted ibm2741_sift(const struct line_settings *line, uint32_t *memory,
                         bool inbound, uint8_t byte);

#endif
