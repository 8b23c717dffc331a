#include "terminal/bisync/send.h"

#include <assert.h>

static void add(const struct bsc_frame *frame, uint8_t character)
{
    wire_send_byte(&frame->circuit->wire, bsc_to_line(frame->code, character));
}

static void begin(const struct bsc_frame *frame)
{
    const struct bsc_frame_options *options = frame->options;

    for (int i = 0; options->framing == BSC_FRAMING_SYN && i < options->syns; i++)
        add(frame, frame->code->syn);
}

static void end(const struct bsc_frame *frame)
{
    if (frame->options->framing == BSC_FRAMING_SYN)
        wire_send_byte(&frame->circuit->wire, BSC_PAD);
}

void bsc_send_signal(const struct bsc_frame *frame, enum bsc_signal signal)
{
    const struct bsc_code *code = frame->code;
    const uint8_t characters[] = {
        [BSC_ACK0] = code->ack[0], [BSC_ACK1] = code->ack[1], [BSC_WACK] = code->wack,
        [BSC_RVI] = code->rvi,     [BSC_EOT] = code->eot,     [BSC_ENQ] = code->enq,
        [BSC_NAK] = code->nak,
    };

    assert(signal >= BSC_ACK0 && signal <= BSC_NAK);
    begin(frame);
    if (signal <= BSC_RVI)
        add(frame, BSC_DLE);
    add(frame, characters[signal]);
    end(frame);
}

void bsc_send_call(const struct bsc_frame *frame, uint8_t unit, uint8_t device)
{
    const uint8_t call[] = {unit, unit, device, device, frame->code->enq};

    begin(frame);
    for (size_t i = 0; i < sizeof call; i++)
        add(frame, call[i]);
    end(frame);
}

bool bsc_send_is_control(const struct bsc_code *code, uint8_t character)
{
    return character == BSC_SOH || character == BSC_STX || character == BSC_ETX ||
           character == BSC_ITB || character == code->etb || character == code->syn ||
           character == code->eot || character == code->enq || character == code->nak;
}

static bool needs_transparency(const struct bsc_code *code, const struct buffer *text)
{
    const uint8_t *characters = buffer_bytes(text);

    for (size_t i = 0; i < text->length; i++)
        if (bsc_send_is_control(code, characters[i]))
            return true;
    return false;
}

static void add_escaped(const struct bsc_frame *frame, uint8_t character, bool escape)
{
    if (escape)
        add(frame, BSC_DLE);
    add(frame, character);
}

/* How many bytes may pass between one pair of SYN and the next, so that a pair comes
 * every second (table 20) even if a doubled DLE, or the block's end, is in its way. */
static size_t sync_interval(const struct bsc_frame *frame)
{
    enum {
        MARGIN = 6,
        LEAST = 8
    };
    const usec each = frame->circuit->wire.character_time;

    if (frame->options->framing == BSC_FRAMING_BARE || each == 0)
        return SIZE_MAX;
    return (size_t)GREATER(SECOND / each - MARGIN, LEAST);
}

void bsc_send_text(const struct bsc_frame *frame, const struct buffer *text,
                   uint8_t ending)
{
    const struct bsc_code *code = frame->code;
    const bool transparent =
        frame->options->transparent || needs_transparency(code, text);
    const uint8_t *characters = buffer_bytes(text);
    uint8_t check[BSC_LONGEST_CHECK];
    uint16_t sum = 0;
    const struct buffer *queue = &frame->circuit->wire.queue;
    const size_t interval = sync_interval(frame);

    begin(frame);
    size_t synced = queue->length;

    add_escaped(frame, BSC_STX, transparent);
    for (size_t i = 0; i < text->length; i++) {
        if (queue->length - synced >= interval) {
            add(frame, transparent ? BSC_DLE : code->syn);
            add(frame, code->syn);
            synced = queue->length;
        }
        add_escaped(frame, characters[i], transparent && characters[i] == BSC_DLE);
        sum = bsc_check_add(code, sum, characters[i]);
    }
    add_escaped(frame, ending, transparent);
    sum = bsc_check_add(code, sum, ending);
    if (frame->options->framing == BSC_FRAMING_SYN)
        wire_send(&frame->circuit->wire, check, bsc_check_bytes(code, sum, check));
    end(frame);
}
