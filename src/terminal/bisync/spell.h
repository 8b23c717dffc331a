/* A bisync line's bytes, as a trace shows them. */
#ifndef TERMINAL_BISYNC_SPELL_H
#define TERMINAL_BISYNC_SPELL_H

#include <stdint.h>

#include "discipline/settings.h"

void bsc_spell(const struct line_settings *line, uint32_t *memory, bool inbound,
               uint8_t byte, struct buffer *text);

#endif
