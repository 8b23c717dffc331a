/* An IBM start-stop line's bytes, as a trace shows them. */
#ifndef TERMINAL_SELECTRIC_SPELL_H
#define TERMINAL_SELECTRIC_SPELL_H

#include "code/pttc.h"
#include "util/buffer.h"

/* For a discipline's `spell`. Outside text, only an addressed line has a language. */
void ibm_spell(const struct pttc_code *code, bool addressed, uint32_t *memory,
               uint8_t byte, struct buffer *text);

#endif
