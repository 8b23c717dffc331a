/*
 * Bisync transmissions as a tributary station hears them (2553 2870, 3.7.6.2):
 * character phase, parity, blocks and their checks.
 *
 * Inferred: only a transmission's first SOH, STX or DLE STX is left out of the check.
 */
#ifndef TERMINAL_BISYNC_SIM_FRAME_H
#define TERMINAL_BISYNC_SIM_FRAME_H

#include "code/bsc.h"
#include "sim/sim.h"

enum {
    BISYNC_LONGEST_TEXT = 1 << 16
};

enum bisync_heard {
    HEARD_NOTHING,
    HEARD_CHARACTER, /* outside a block, and none of those below */
    HEARD_GARBLE,
    HEARD_EOT,
    HEARD_ENQ,
    HEARD_NAK,
    HEARD_ACK0,
    HEARD_ACK1,
    HEARD_WACK,
    HEARD_RVI,
    HEARD_TRANSPARENCY, /* DLE STX; the block goes on */
    HEARD_BLOCK,        /* ended by ETB */
    HEARD_LAST_BLOCK,   /* ended by ETX */
    HEARD_BAD_BLOCK,
    HEARD_ABORT, /* ENQ in a block, of which TTD is the shortest case */
};

enum bisync_part {
    BISYNC_BETWEEN,
    BISYNC_HEADING,
    BISYNC_TEXT,
    BISYNC_TRANSPARENT,
    BISYNC_CHECK,
};

struct bisync_frame {
    struct sim *sim;
    const struct bsc_code *code;
    bool bare; /* no SYN, check or pad */
    int leading_syns;
    bool refuses_ff; /* in a check, which it takes for the pad */
    bool attentive;  /* blocks are for this station, so it keeps and checks them */

    struct buffer text; /* of the latest block, without its heading */
    uint8_t character;  /* the latest; after a block, the one that ended it */

    enum bisync_part part;
    int syns; /* in a row */
    bool in_step;
    bool excused; /* the next byte may be out of step */
    bool after_dle;
    bool damaged;
    uint16_t sum;
    size_t checked;
    usec heard_at;
    usec synced_at; /* by the latest pair of SYN, or DLE SYN */
    uint8_t previous;
};

enum bisync_heard bisync_frame_receive(struct bisync_frame *frame, uint8_t byte,
                                       usec now);
/* Drops whatever it was hearing, and waits for SYN SYN. */
void bisync_frame_hunt(struct bisync_frame *frame);

/* A tributary station's transmissions, each whole: SYNs, characters, check and pad. */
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
