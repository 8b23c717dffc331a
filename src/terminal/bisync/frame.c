/* 2553 2870, 3.7.6.2.2 and 3.7.6.2.3. Transparent text goes beyond that manual. */
#include "terminal/bisync/frame.h"

/* Garble is over when the line has been quiet for this long, and four characters. */
#define GARBLE_GAP (100 * MILLISECOND)

enum {
    SYNS_FOR_PHASE = 2,
    LEADING_PAD = 0x55,
    OTHER_LEADING_PAD = 0xAA,
};

void bsc_frame_init(struct bsc_frame *frame, struct circuit *circuit,
                    const struct bsc_frame_options *options, usec patience)
{
    *frame = (struct bsc_frame){.circuit = circuit,
                                .code = bsc_code_find(circuit->settings->code),
                                .options = options,
                                .patience = patience};
}

void bsc_frame_free(struct bsc_frame *frame)
{
    buffer_free(&frame->text);
}

bool bsc_is_pad(uint8_t byte)
{
    return byte == BSC_PAD || byte == LEADING_PAD || byte == OTHER_LEADING_PAD;
}

static bool is_bare(const struct bsc_frame *frame)
{
    return frame->options->framing == BSC_FRAMING_BARE;
}

static enum bsc_signal end(struct bsc_frame *frame, enum bsc_signal signal)
{
    frame->place = BSC_BETWEEN;
    frame->syns = 0;
    return signal;
}

static enum bsc_signal garble(struct bsc_frame *frame, enum fault fault)
{
    frame->circuit->faults[fault]++;
    frame->place = BSC_IN_GARBLE;
    frame->syns = 0;
    return BSC_NONE;
}

static enum bsc_signal begin_block(struct bsc_frame *frame, enum bsc_place place)
{
    buffer_clear(&frame->text);
    frame->heading = frame->part = 0;
    frame->sum = 0;
    frame->bad_parity = frame->bad_check = false;
    frame->place = place;
    return BSC_NONE;
}

static enum bsc_signal on_first(struct bsc_frame *frame, uint8_t character)
{
    const struct bsc_code *code = frame->code;

    if (character == BSC_SOH || character == BSC_STX)
        return begin_block(frame, character == BSC_SOH ? BSC_IN_HEADING : BSC_IN_TEXT);
    if (character == code->eot)
        return end(frame, BSC_EOT);
    if (character == code->enq)
        return end(frame, BSC_ENQ);
    if (character == code->nak)
        return end(frame, BSC_NAK);
    if (character != BSC_DLE)
        return garble(frame, FAULT_PROTOCOL);
    frame->place = BSC_AFTER_DLE;
    return BSC_NONE;
}

static enum bsc_signal on_between(struct bsc_frame *frame, uint8_t byte, usec now)
{
    if (byte == bsc_to_line(frame->code, frame->code->syn)) {
        frame->syns = LESSER(frame->syns + 1, SYNS_FOR_PHASE);
        return BSC_NONE;
    }
    if (bsc_is_pad(byte))
        return end(frame, BSC_NONE);
    frame->began_at = now;
    frame->bytes = 1;
    if (!is_bare(frame) && frame->syns < SYNS_FOR_PHASE)
        return garble(frame, FAULT_PROTOCOL);
    if (!bsc_parity_ok(frame->code, byte))
        return garble(frame, FAULT_PARITY);
    return on_first(frame, bsc_from_line(frame->code, byte));
}

/* What is left of a broken block may hold anything, so only SYNs or a pause end it. */
static enum bsc_signal on_garble(struct bsc_frame *frame, uint8_t byte)
{
    const bool is_syn = byte == bsc_to_line(frame->code, frame->code->syn);

    frame->syns = is_syn ? frame->syns + 1 : 0;
    if (frame->syns == SYNS_FOR_PHASE)
        frame->place = BSC_BETWEEN;
    return BSC_NONE;
}

static enum bsc_signal on_dle_pair(struct bsc_frame *frame, uint8_t character)
{
    const struct bsc_code *code = frame->code;

    if (character == code->ack[0] || character == code->ack[1])
        return end(frame, character == code->ack[0] ? BSC_ACK0 : BSC_ACK1);
    if (character == code->wack)
        return end(frame, BSC_WACK);
    if (character == code->rvi)
        return end(frame, BSC_RVI);
    if (character == BSC_STX && !code->is_ascii)
        return begin_block(frame, BSC_IN_TRANSPARENT);
    return garble(frame, FAULT_PROTOCOL);
}

bool bsc_is_ending(const struct bsc_code *code, uint8_t character)
{
    return character == BSC_ETX || character == code->etb || character == BSC_ITB;
}

static enum bsc_signal take(struct bsc_frame *frame, uint8_t character,
                            enum bsc_place next)
{
    frame->sum = bsc_check_add(frame->code, frame->sum, character);
    frame->place = next;
    buffer_add_byte(&frame->text, character);
    return BSC_NONE;
}

static enum bsc_signal end_part(struct bsc_frame *frame)
{
    if (frame->ending == BSC_ITB) {
        frame->sum = 0;
        frame->part = frame->text.length;
        frame->place = BSC_IN_TEXT;
        return BSC_NONE;
    }
    if (!frame->bad_parity && !frame->bad_check)
        return end(frame, frame->ending == BSC_ETX ? BSC_TEXT : BSC_BLOCK);
    frame->circuit->faults[frame->bad_parity ? FAULT_PARITY : FAULT_CHECK]++;
    return end(frame, BSC_DAMAGED);
}

static enum bsc_signal take_ending(struct bsc_frame *frame, uint8_t character)
{
    frame->sum = bsc_check_add(frame->code, frame->sum, character);
    frame->ending = character;
    frame->checked = 0;
    frame->place = BSC_IN_CHECK;
    return is_bare(frame) ? end_part(frame) : BSC_NONE;
}

/* STX, or DLE STX, after a heading or an ITB. Here the check includes it. */
static enum bsc_signal on_later_stx(struct bsc_frame *frame)
{
    struct buffer *text = &frame->text;
    const bool in_heading = frame->place == BSC_IN_HEADING;
    const bool transparent = !frame->code->is_ascii && text->length > frame->part &&
                             buffer_bytes(text)[text->length - 1] == BSC_DLE;

    buffer_truncate(text, text->length - transparent);
    if (in_heading)
        frame->heading = text->length;
    else if (text->length != frame->part)
        frame->bad_check = true;
    frame->sum = bsc_check_add(frame->code, frame->sum, BSC_STX);
    frame->place = transparent ? BSC_IN_TRANSPARENT : BSC_IN_TEXT;
    return BSC_NONE;
}

static enum bsc_signal on_text(struct bsc_frame *frame, uint8_t character)
{
    if (character == frame->code->syn)
        return BSC_NONE;
    if (character == frame->code->enq)
        return end(frame, BSC_DELAY);
    if (character == BSC_STX)
        return on_later_stx(frame);
    if (!bsc_is_ending(frame->code, character))
        return take(frame, character, frame->place);
    if (frame->place == BSC_IN_HEADING)
        frame->heading = frame->text.length;
    return take_ending(frame, character);
}

static enum bsc_signal on_transparent(struct bsc_frame *frame, uint8_t byte)
{
    if (byte != BSC_DLE)
        return take(frame, byte, BSC_IN_TRANSPARENT);
    frame->place = BSC_AFTER_TRANSPARENT_DLE;
    return BSC_NONE;
}

static enum bsc_signal on_transparent_pair(struct bsc_frame *frame, uint8_t byte)
{
    if (byte == BSC_DLE)
        return take(frame, byte, BSC_IN_TRANSPARENT);
    if (bsc_is_ending(frame->code, byte))
        return take_ending(frame, byte);
    if (byte == frame->code->enq)
        return end(frame, BSC_DELAY);
    frame->bad_check |= byte != frame->code->syn;
    frame->place = BSC_IN_TRANSPARENT;
    return BSC_NONE;
}

static enum bsc_signal on_check(struct bsc_frame *frame, uint8_t byte)
{
    uint8_t check[BSC_LONGEST_CHECK];
    const size_t length = bsc_check_bytes(frame->code, frame->sum, check);

    frame->bad_check |= byte != check[frame->checked++];
    return frame->checked < length ? BSC_NONE : end_part(frame);
}

static enum bsc_signal on_inside(struct bsc_frame *frame, uint8_t byte)
{
    const uint8_t character = bsc_from_line(frame->code, byte);
    const bool parity_ok = bsc_parity_ok(frame->code, byte);

    switch (frame->place) {
    case BSC_AFTER_DLE:
        return parity_ok ? on_dle_pair(frame, character) : garble(frame, FAULT_PARITY);
    case BSC_IN_TRANSPARENT:
        return on_transparent(frame, byte);
    case BSC_AFTER_TRANSPARENT_DLE:
        return on_transparent_pair(frame, byte);
    case BSC_IN_CHECK:
        return on_check(frame, byte);
    default:
        frame->bad_parity |= !parity_ok;
        return parity_ok ? on_text(frame, character) : BSC_NONE;
    }
}

enum bsc_signal bsc_frame_hear(struct bsc_frame *frame, uint8_t byte, usec now)
{
    bsc_frame_expire(frame, now);
    frame->heard_at = now;
    if (frame->place == BSC_BETWEEN)
        return on_between(frame, byte, now);
    frame->bytes++;
    if (frame->place == BSC_IN_GARBLE)
        return on_garble(frame, byte);
    if (frame->bytes <= BSC_FRAME_LIMIT)
        return on_inside(frame, byte);
    garble(frame, FAULT_OVERRUN);
    return BSC_TOO_LONG;
}

static usec expiry(const struct bsc_frame *frame)
{
    const usec gap = GARBLE_GAP + 4 * frame->circuit->wire.character_time;

    return frame->heard_at + (frame->place == BSC_IN_GARBLE
                                  ? usec_earlier(gap, frame->patience)
                                  : frame->patience);
}

usec bsc_frame_deadline(const struct bsc_frame *frame, usec due)
{
    if (frame->place == BSC_BETWEEN || frame->began_at > due ||
        frame->bytes > BSC_FRAME_LIMIT)
        return due;
    return usec_later(due, expiry(frame));
}

void bsc_frame_expire(struct bsc_frame *frame, usec now)
{
    if (frame->place == BSC_BETWEEN || now < expiry(frame))
        return;
    frame->circuit->faults[FAULT_PROTOCOL] += frame->place != BSC_IN_GARBLE;
    end(frame, BSC_NONE);
}
