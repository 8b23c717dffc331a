/* The TD820's ESC and CTRL functions (2553 2870, table 6A). */
#ifndef TERMINAL_TD820_SIM_ESCAPE_H
#define TERMINAL_TD820_SIM_ESCAPE_H

#include "terminal/td820/sim/terminal.h"

/* Adds a code to an open sequence. True if that completes and closes it. */
bool td_sequence_add(struct td_sequence *sequence, uint8_t code);
void td_escape(struct td_terminal *terminal, const uint8_t *codes);

#endif
