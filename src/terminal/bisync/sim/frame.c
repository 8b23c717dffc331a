#include "terminal/bisync/sim/frame.h"

enum {
    SYNS_TO_FIND_STEP = 2,
    LEADING_PAD = 0x55,
};

/* A sender that is still there fills a gap with SYN every second. */
#define LONGEST_GAP (2 * SECOND)
#define LONGEST_WITHOUT_SYN (3 * SECOND)

void bisync_frame_hunt(struct bisync_frame *frame)
{
    frame->part = BISYNC_BETWEEN;
    frame->syns = 0;
    frame->in_step = frame->after_dle = false;
}

static enum bisync_heard turn_round(struct bisync_frame *frame, enum bisync_heard heard)
{
    bisync_frame_hunt(frame);
    return heard;
}

/* Whether a byte outside a block is a character. */
static bool keep_step(struct bisync_frame *frame, uint8_t byte)
{
    const bool excused = frame->excused;
    const int syns = frame->syns;

    frame->excused = false;
    if (byte == bsc_to_line(frame->code, frame->code->syn)) {
        frame->syns = LESSER(syns + 1, SYNS_TO_FIND_STEP);
        frame->in_step |= frame->syns == SYNS_TO_FIND_STEP;
        return false;
    }
    frame->syns = 0;
    if (frame->in_step || frame->bare)
        return byte != BSC_PAD || frame->after_dle;
    if (byte != BSC_PAD && byte != LEADING_PAD && !excused)
        sim_complain(frame->sim, "%02X came after %d SYN, not 2", byte, syns);
    return false;
}

static void begin_block(struct bisync_frame *frame, enum bisync_part part)
{
    frame->part = part;
    frame->sum = 0;
    frame->damaged = false;
    buffer_clear(&frame->text);
}

static enum bisync_heard take_sequence(struct bisync_frame *frame, uint8_t character)
{
    const struct bsc_code *code = frame->code;

    frame->after_dle = false;
    if (character == BSC_STX) {
        begin_block(frame, BISYNC_TRANSPARENT);
        return HEARD_TRANSPARENCY;
    }
    bisync_frame_hunt(frame);
    if (character == code->ack[0] || character == code->ack[1])
        return character == code->ack[0] ? HEARD_ACK0 : HEARD_ACK1;
    if (character == code->wack || character == code->rvi)
        return character == code->wack ? HEARD_WACK : HEARD_RVI;
    if (character == code->eot)
        return HEARD_EOT;
    sim_complain(frame->sim, "%02X has no meaning after DLE", character);
    return HEARD_GARBLE;
}

static enum bisync_heard take_control(struct bisync_frame *frame, uint8_t character)
{
    const struct bsc_code *code = frame->code;

    if (character == code->eot)
        return turn_round(frame, HEARD_EOT);
    if (character == code->enq)
        return turn_round(frame, HEARD_ENQ);
    if (character == code->nak)
        return turn_round(frame, HEARD_NAK);
    if (character == BSC_DLE)
        frame->after_dle = true;
    else if (character == BSC_SOH || character == BSC_STX)
        begin_block(frame, character == BSC_SOH ? BISYNC_HEADING : BISYNC_TEXT);
    else
        return HEARD_CHARACTER;
    return HEARD_NOTHING;
}

static void add_to_sum(struct bisync_frame *frame, uint8_t character)
{
    if (frame->attentive)
        frame->sum = bsc_check_add(frame->code, frame->sum, character);
}

static void damage(struct bisync_frame *frame, const char *complaint)
{
    if (frame->attentive && !frame->damaged)
        sim_complain(frame->sim, "%s", complaint);
    frame->damaged = true;
}

static void keep(struct bisync_frame *frame, uint8_t character)
{
    add_to_sum(frame, character);
    if (frame->text.length == BISYNC_LONGEST_TEXT)
        damage(frame, "a block is too long for any buffer");
    else if (frame->attentive)
        buffer_add_byte(&frame->text, character);
}

static enum bisync_heard end_check(struct bisync_frame *frame)
{
    if (frame->character == BSC_ITB) {
        frame->part = BISYNC_TEXT;
        frame->sum = 0;
        return HEARD_NOTHING;
    }
    bisync_frame_hunt(frame);
    if (frame->damaged)
        return HEARD_BAD_BLOCK;
    return frame->character == BSC_ETX ? HEARD_LAST_BLOCK : HEARD_BLOCK;
}

static enum bisync_heard take_check(struct bisync_frame *frame, uint8_t byte)
{
    uint8_t check[BSC_LONGEST_CHECK];
    const size_t length = bsc_check_bytes(frame->code, frame->sum, check);

    if (byte != check[frame->checked++])
        damage(frame, "a block's check is wrong");
    frame->damaged |= frame->refuses_ff && byte == BSC_PAD;
    return frame->checked == length ? end_check(frame) : HEARD_NOTHING;
}

static bool ends_block(const struct bisync_frame *frame, uint8_t character)
{
    return character == BSC_ETX || character == frame->code->etb ||
           character == BSC_ITB;
}

static enum bisync_heard begin_check(struct bisync_frame *frame, uint8_t character)
{
    add_to_sum(frame, character);
    frame->part = BISYNC_CHECK;
    frame->checked = 0;
    return frame->bare ? end_check(frame) : HEARD_NOTHING;
}

static enum bisync_heard take_transparent(struct bisync_frame *frame, uint8_t character)
{
    const bool escaped = frame->after_dle;

    frame->after_dle = !escaped && character == BSC_DLE;
    if (escaped == (character == BSC_DLE))
        keep(frame, character);
    else if (escaped && ends_block(frame, character))
        return begin_check(frame, character);
    else if (escaped && character == frame->code->enq)
        return turn_round(frame, HEARD_ABORT);
    else if (escaped && character != frame->code->syn)
        damage(frame, "a DLE in transparent text was not doubled");
    return HEARD_NOTHING;
}

/* STX ends a heading, and may follow ITB. */
static enum bisync_heard take_stx(struct bisync_frame *frame, bool escaped)
{
    add_to_sum(frame, BSC_STX);
    if (frame->part == BISYNC_HEADING)
        buffer_clear(&frame->text);
    else if (escaped && frame->text.length > 0)
        buffer_truncate(&frame->text, frame->text.length - 1);
    frame->part = escaped ? BISYNC_TRANSPARENT : BISYNC_TEXT;
    return escaped ? HEARD_TRANSPARENCY : HEARD_NOTHING;
}

static enum bisync_heard take_text(struct bisync_frame *frame, uint8_t character)
{
    const bool escaped = frame->after_dle;

    frame->after_dle = false;
    if (character == BSC_STX)
        return take_stx(frame, escaped);
    if (ends_block(frame, character))
        return begin_check(frame, character);
    if (character == frame->code->enq)
        return turn_round(frame, HEARD_ABORT);
    if (character == frame->code->eot) {
        damage(frame, "a block was cut short by EOT");
        return turn_round(frame, HEARD_EOT);
    }
    frame->after_dle = character == BSC_DLE;
    if (character != frame->code->syn)
        keep(frame, character);
    return HEARD_NOTHING;
}

/* It gives up a block that goes too long without SYN, and answers it with NAK. */
static void watch_sync(struct bisync_frame *frame, uint8_t byte, usec now)
{
    const uint8_t syn = bsc_to_line(frame->code, frame->code->syn);
    const bool paired =
        frame->part == BISYNC_TRANSPARENT ? frame->after_dle : frame->previous == syn;

    frame->previous = byte;
    if (frame->bare || frame->part == BISYNC_BETWEEN || (byte == syn && paired))
        frame->synced_at = now;
    else if (now - frame->synced_at > LONGEST_WITHOUT_SYN)
        damage(frame, "a block went three seconds without SYN");
}

enum bisync_heard bisync_frame_receive(struct bisync_frame *frame, uint8_t byte,
                                       usec now)
{
    if (frame->part != BISYNC_BETWEEN && now - frame->heard_at > LONGEST_GAP) {
        damage(frame, "a block never ended");
        bisync_frame_hunt(frame);
    }
    frame->heard_at = now;
    watch_sync(frame, byte, now);
    if (frame->part == BISYNC_CHECK)
        return take_check(frame, byte);
    if (frame->part == BISYNC_BETWEEN && !keep_step(frame, byte))
        return HEARD_NOTHING;
    if (!bsc_parity_ok(frame->code, byte)) {
        if (frame->part != BISYNC_BETWEEN) {
            damage(frame, "a character in a block has bad parity");
            return HEARD_NOTHING;
        }
        sim_complain(frame->sim, "%02X has bad parity", byte);
        frame->after_dle = false;
        return HEARD_GARBLE;
    }
    frame->character = bsc_from_line(frame->code, byte);
    if (frame->part == BISYNC_BETWEEN)
        return (frame->after_dle ? take_sequence : take_control)(frame,
                                                                 frame->character);
    return (frame->part == BISYNC_TRANSPARENT ? take_transparent
                                              : take_text)(frame, frame->character);
}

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
    const usec each = frame->bare ? 0 : sim_character_time(frame->sim);
    usec unsynced = 0; /* characters */

    open_block(&out, message);
    if (start == 0) {
        put_summed(&out, bsc_address(frame->code, unit));
        put_summed(&out, bsc_address(frame->code, message->device));
    }
    for (size_t i = start; i < end; i++) {
        if (each > 0 && ++unsynced * each >= SECOND) {
            put(&out, message->transparent ? BSC_DLE : frame->code->syn);
            put(&out, frame->code->syn);
            unsynced = 2;
        }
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
