/* Recognises what a terminal says under the Burroughs standard procedures. */
#ifndef TERMINAL_TD820_LINE_FRAME_H
#define TERMINAL_TD820_LINE_FRAME_H

#include "terminal/td820/line/datalink.h"

enum {
    BURROUGHS_CON = 0x07,
    BURROUGHS_POL = 0x70,
    BURROUGHS_SEL = 0x71,
    BURROUGHS_FSL = 0x73,
    BURROUGHS_BSL = 0x74,
    BURROUGHS_ADDRESS_LENGTH = 2,
    /* The most bytes in a frame: twice the largest terminal's memory. */
    BURROUGHS_FRAME_LIMIT = 8192,
};

enum frame_kind {
    FRAME_NONE, /* nothing is complete yet */
    FRAME_EOT,
    FRAME_ENQ,
    FRAME_ACK,
    FRAME_NAK,
    FRAME_DISCONNECT, /* DLE EOT */
    FRAME_REQUEST,    /* AD1 AD2 POL ENQ */
    FRAME_MESSAGE,
    FRAME_DAMAGED, /* a message that fails its checks, breaks off or is too long */
    FRAME_GARBLE,
    FRAME_SILENCE, /* the time-out passed, and nothing began */
};

enum frame_phase {
    PHASE_BETWEEN,
    PHASE_AFTER_DLE,
    PHASE_UNKNOWN, /* a request, or garble */
    PHASE_HEADING,
    PHASE_TEXT,
    PHASE_CHECK,
    PHASE_SPOILT, /* what is left of a damaged message */
};

struct burroughs_frame {
    struct datalink *link;
    usec timeout;

    /* Of the latest message or request, until the next frame begins. */
    char address[ADDRESS_SIZE]; /* empty if it had none */
    uint8_t number;             /* XM#, or 0 */
    struct buffer text;
    usec began_at;

    enum frame_phase phase;
    size_t length;
    uint8_t bcc;
    bool bad_parity;
    usec heard_at;
};

void burroughs_frame_init(struct burroughs_frame *frame, struct datalink *link,
                          usec timeout);
void burroughs_frame_free(struct burroughs_frame *frame);

/* `byte` is as it came from the line. Faults in a frame are counted here. */
enum frame_kind burroughs_frame_add(struct burroughs_frame *frame, uint8_t byte,
                                    usec now);
bool burroughs_frame_is_open(const struct burroughs_frame *frame);
/* When an open frame is to be given up, and what it then turns out to have been. */
usec burroughs_frame_deadline(const struct burroughs_frame *frame);
enum frame_kind burroughs_frame_give_up(struct burroughs_frame *frame);

#endif
