/* Recognises bisync transmissions a byte at a time, however they are split or joined.
 */
#ifndef TERMINAL_BISYNC_FRAME_H
#define TERMINAL_BISYNC_FRAME_H

#include "code/bsc.h"
#include "discipline/circuit.h"

enum {
    BSC_FRAME_LIMIT = 8192 /* bytes on the line, from SOH or STX */
};

enum bsc_framing {
    BSC_FRAMING_SYN,
    BSC_FRAMING_BARE, /* no SYN, no check and no pad */
};

struct bsc_frame_options {
    enum bsc_framing framing;
    int syns;
    bool transparent; /* all that we send */
};

enum bsc_signal {
    BSC_NONE,
    BSC_ACK0,
    BSC_ACK1,
    BSC_WACK,
    BSC_RVI,
    BSC_EOT,
    BSC_ENQ,
    BSC_NAK,
    BSC_BLOCK,    /* good, and ended by ETB */
    BSC_TEXT,     /* good, and ended by ETX */
    BSC_DAMAGED,  /* whole, but it fails a check */
    BSC_DELAY,    /* TTD, or a block that its sender gave up with ENQ */
    BSC_TOO_LONG, /* the rest of it is ignored */
    BSC_SILENCE,
};

enum bsc_place {
    BSC_BETWEEN,
    BSC_IN_GARBLE,
    BSC_AFTER_DLE,
    BSC_IN_HEADING,
    BSC_IN_TEXT,
    BSC_IN_TRANSPARENT,
    BSC_AFTER_TRANSPARENT_DLE,
    BSC_IN_CHECK,
};

struct bsc_frame {
    struct circuit *circuit;
    const struct bsc_code *code;
    const struct bsc_frame_options *options;
    usec patience; /* with a block that has stopped short */

    /* Of the latest block: its characters, with no line control among them. */
    struct buffer text;
    size_t heading; /* how many of them came between SOH and STX */
    usec began_at;

    enum bsc_place place;
    usec heard_at;
    size_t bytes;   /* since it began */
    int syns;       /* in a row, outside a block */
    size_t part;    /* where the text since the last ITB begins */
    uint8_t ending; /* ITB, ETB or ETX */
    uint16_t sum;
    size_t checked; /* bytes of the check */
    bool bad_parity;
    bool bad_check;
};

bool bsc_is_pad(uint8_t byte);
/* ITB, ETB or ETX. */
bool bsc_is_ending(const struct bsc_code *code, uint8_t character);

void bsc_frame_init(struct bsc_frame *frame, struct circuit *circuit,
                    const struct bsc_frame_options *options, usec patience);
void bsc_frame_free(struct bsc_frame *frame);

/* Counts the faults that it finds. What is no frame at all gives BSC_NONE. */
enum bsc_signal bsc_frame_hear(struct bsc_frame *frame, uint8_t byte, usec now);
/* When to stop waiting for an answer that is due: later, if it is on its way. */
usec bsc_frame_deadline(const struct bsc_frame *frame, usec due);
/* Gives up a frame that has stopped short. */
void bsc_frame_expire(struct bsc_frame *frame, usec now);

#endif
