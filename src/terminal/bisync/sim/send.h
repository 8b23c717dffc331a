/* A tributary station's transmissions, each whole: SYNs, characters, check and pad. */
#ifndef TERMINAL_BISYNC_SIM_SEND_H
#define TERMINAL_BISYNC_SIM_SEND_H

#include "terminal/bisync/sim/frame.h"

struct bisync_message {
    int device;
    bool is_status; /* headed SOH % R; the text is S0 S1 */
    bool transparent;
    struct buffer text; /* what follows the two addresses */
};

void bisync_send_control(const struct bisync_frame *frame, bool after_dle,
                         uint8_t character, usec now);
/* The message's text from `start` to `end`. The first block bears the addresses, and
 * only the last ends with ETX. */
void bisync_send_block(const struct bisync_frame *frame, int unit,
                       const struct bisync_message *message, size_t start, size_t end,
                       usec now);

#endif
