/* A TD820's start-stop or synchronous bytes, as a trace shows them. */
#ifndef TERMINAL_TD820_LINE_SPELL_H
#define TERMINAL_TD820_LINE_SPELL_H

#include "code/ascii.h"
#include "discipline/settings.h"

void burroughs_spell(const struct line_settings *line, uint32_t *memory, bool inbound,
                     uint8_t byte, struct buffer *text);
/* `functions` names the characters that may follow an address. */
void burroughs_spell_with(const char *const functions[ASCII_BITS + 1],
                          const struct line_settings *line, uint32_t *memory,
                          bool inbound, uint8_t byte, struct buffer *text);

#endif
