#include "terminal/bisync/sim/send.h"

struct transmission {
    const struct bisync_frame *frame;
    usec now;
    uint16_t sum;
};

static void put(const struct transmission *out, uint8_t character)
{
    sim_send(out->frame->sim, bsc_to_line(out->frame->code, character), out->now);
}

static void put_summed(struct transmission *out, uint8_t character)
{
    put(out, character);
    out->sum = bsc_check_add(out->frame->code, out->sum, character);
}

static struct transmission begin(const struct bisync_frame *frame, usec now)
{
    const struct transmission out = {.frame = frame, .now = now};

    for (int i = 0; !frame->bare && i < frame->leading_syns; i++)
        put(&out, frame->code->syn);
    return out;
}

static void put_check(const struct transmission *out)
{
    uint8_t check[BSC_LONGEST_CHECK];
    const size_t length = bsc_check_bytes(out->frame->code, out->sum, check);

    for (size_t i = 0; !out->frame->bare && i < length; i++)
        sim_send(out->frame->sim, check[i], out->now);
}

static void put_pad(const struct transmission *out)
{
    if (!out->frame->bare)
        sim_send(out->frame->sim, BSC_PAD, out->now);
}

void bisync_send_control(const struct bisync_frame *frame, bool after_dle,
                         uint8_t character, usec now)
{
    const struct transmission out = begin(frame, now);

    if (after_dle)
        put(&out, BSC_DLE);
    put(&out, character);
    put_pad(&out);
}

static void open_block(struct transmission *out, const struct bisync_message *message)
{
    if (message->transparent)
        put(out, BSC_DLE);
    put(out, message->is_status ? BSC_SOH : BSC_STX);
    if (message->is_status) {
        put_summed(out, out->frame->code->percent);
        put_summed(out, out->frame->code->letter_r);
        put_summed(out, BSC_STX);
    }
}

void bisync_send_block(const struct bisync_frame *frame, int unit,
                       const struct bisync_message *message, size_t start, size_t end,
                       usec now)
{
    const uint8_t *text = buffer_bytes(&message->text);
    struct transmission out = begin(frame, now);

    open_block(&out, message);
    if (start == 0) {
        put_summed(&out, bsc_address(frame->code, unit));
        put_summed(&out, bsc_address(frame->code, message->device));
    }
    for (size_t i = start; i < end; i++) {
        if (message->transparent && text[i] == BSC_DLE)
            put(&out, BSC_DLE);
        put_summed(&out, text[i]);
    }
    if (message->transparent)
        put(&out, BSC_DLE);
    put_summed(&out, end == message->text.length ? BSC_ETX : frame->code->etb);
    put_check(&out);
    put_pad(&out);
}
