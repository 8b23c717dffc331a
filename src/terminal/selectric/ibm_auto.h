/* `code = auto`: learns a 2741's code from the first word that its operator types. */
#ifndef TERMINAL_SELECTRIC_IBM_AUTO_H
#define TERMINAL_SELECTRIC_IBM_AUTO_H

#include "terminal/selectric/start_stop.h"

struct ibm_auto {
    struct buffer keys; /* this line's bytes */
    bool greeted;
};

/* Follows a key. If it ends a line that begins with a known word, `machine` is given
 * the code and the line, and the result is true. Any other line is dropped. */
bool ibm_auto_key(struct ibm_auto *guess, struct selectric *machine, uint8_t byte);
/* Within the host's turn: asks for a known word in both codes. */
void ibm_auto_greet(struct ibm_auto *guess, struct selectric *machine,
                    struct wire *wire);

#endif
