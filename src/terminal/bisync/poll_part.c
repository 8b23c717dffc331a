#include "terminal/bisync/poll_part.h"

#include <stdio.h>
#include <stdlib.h>

#include "terminal/bisync/bisync.h"
#include "terminal/bisync/send.h"

enum {
    ADDRESS_LENGTH = 2 /* CU DEV */
};

const double bsc_probe_speeds[] = {9600, 2400, 4800, 1200, 2000, 600, 19200, 7200, 0};
const double bsc_probe_bare_speed[] = {9600, 0};

/* The discipline's own frames, on a circuit that leads nowhere. */
struct scratch {
    struct circuit circuit;
    struct bsc_frame frame;
};

static void scratch_open(struct scratch *scratch, const struct poll_exchange *exchange)
{
    const struct bsc_options *options = exchange->line->options;
    const struct framing framing = bsc_line_framing(exchange->line);

    scratch->circuit = (struct circuit){.settings = exchange->line};
    wire_init(&scratch->circuit.wire, &framing, false);
    bsc_frame_init(&scratch->frame, &scratch->circuit, &options->frame, SECOND);
}

static void scratch_close(struct scratch *scratch, struct poll_exchange *exchange)
{
    const struct buffer *queue = &scratch->circuit.wire.queue;

    buffer_add(&exchange->say, buffer_bytes(queue), queue->length);
    bsc_frame_free(&scratch->frame);
    wire_free(&scratch->circuit.wire);
}

/* Counts the devices of all units in a row. A unit stands at its first. */
static int place_of(const char *address)
{
    char *rest;
    const long unit = strtol(address, &rest, 10);

    return (int)(unit * BSC_ADDRESSES +
                 (*rest == ':' ? strtol(rest + 1, NULL, 10) : 0));
}

int bsc_probe_compare(const char *a, const char *b)
{
    return place_of(a) - place_of(b);
}

bool bsc_probe_unit(size_t rank, struct poll_target *target)
{
    target->is_unit = true;
    snprintf(target->address, ADDRESS_SIZE, "%hhu", (uint8_t)rank);
    return rank < BSC_ADDRESSES;
}

bool bsc_probe_device(const char *unit, size_t rank, char address[ADDRESS_SIZE])
{
    snprintf(address, ADDRESS_SIZE, "%.2s:%hhu", unit, (uint8_t)rank);
    return rank < BSC_ADDRESSES;
}

void bsc_probe_poll(struct poll_exchange *exchange, bool general)
{
    const int place = place_of(exchange->target.address);
    struct scratch scratch;

    scratch_open(&scratch, exchange);

    const struct bsc_code *code = scratch.frame.code;

    bsc_send_signal(&scratch.frame, BSC_EOT);
    bsc_send_call(&scratch.frame, bsc_address(code, place / BSC_ADDRESSES),
                  general ? code->general : bsc_address(code, place % BSC_ADDRESSES));
    scratch_close(&scratch, exchange);
}

struct bsc_probe_answer bsc_probe_hear(struct poll_exchange *exchange)
{
    const struct bsc_options *options = exchange->line->options;
    struct bsc_probe_answer answer = {0};
    enum bsc_signal signal = BSC_NONE;
    struct scratch scratch;
    const struct bsc_frame *frame = &scratch.frame;

    scratch_open(&scratch, exchange);
    for (size_t i = 0; i < exchange->heard.length && signal == BSC_NONE; i++) {
        const uint8_t byte = buffer_bytes(&exchange->heard)[i];

        answer.syns += frame->place == BSC_BETWEEN &&
                       byte == bsc_to_line(frame->code, frame->code->syn);
        signal = bsc_frame_hear(&scratch.frame, byte, 0);
    }
    if (options->frame.framing == BSC_FRAMING_BARE && answer.syns > 0)
        signal = BSC_NONE;
    if (signal == BSC_EOT || signal == BSC_ACK0)
        answer.kind = BSC_PROBE_IDLE;
    if (signal == BSC_TEXT || signal == BSC_BLOCK) {
        const size_t at = frame->heading + ADDRESS_LENGTH;

        answer.kind = frame->heading > 0 ? BSC_PROBE_STATUS : BSC_PROBE_TEXT;
        for (size_t i = 0; i < sizeof answer.status && at + i < frame->text.length; i++)
            answer.status[i] = buffer_bytes(&frame->text)[at + i];
        bsc_send_signal(frame, BSC_EOT);
    }
    scratch_close(&scratch, exchange);
    return answer;
}
