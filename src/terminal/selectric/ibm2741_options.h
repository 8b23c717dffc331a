/* The settings of a 2741's or 5100's line, and what follows from them alone. */
#ifndef TERMINAL_SELECTRIC_IBM2741_OPTIONS_H
#define TERMINAL_SELECTRIC_IBM2741_OPTIONS_H

#include "discipline/retry.h"
#include "terminal/selectric/start_stop.h"

enum keyboard {
    KEYBOARD_UNLOCKED,
    KEYBOARD_LOCKED, /* until ATTN */
};

struct ibm2741_options {
    struct retry_options retry;
    enum ibm_parity parity;
    enum keyboard keyboard;
    usec unlock_delay;
    bool reverse_break;
    bool print_inhibit;
};

extern const struct setting ibm2741_settings[];

/* With `code = auto`, the one that is supposed until the true one is known. */
const struct pttc_code *ibm2741_code(const struct line_settings *line);
struct framing ibm2741_framing(const struct line_settings *line);
void ibm2741_spell(const struct line_settings *line, uint32_t *memory, bool inbound,
                   uint8_t byte, struct buffer *text);

#endif
