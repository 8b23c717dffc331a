/* Text from the host to a TD820's screen. */
#ifndef TERMINAL_TD820_SIM_TEXT_H
#define TERMINAL_TD820_SIM_TEXT_H

#include "terminal/td820/sim/terminal.h"

void td_text_begin(struct td_terminal *terminal);
void td_text_put(struct td_terminal *terminal, uint8_t code);
/* Does nothing unless a text has begun. */
void td_text_end(struct td_terminal *terminal, bool good);

#endif
