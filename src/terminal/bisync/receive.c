/*
 * 2553 2870, table 20. A device keeps a message until its last block is acknowledged,
 * so the earlier ones are acknowledged at once, and only the last waits for the store.
 */
#include <stdio.h>
#include <string.h>

#include "terminal/bisync/line.h"
#include "terminal/bisync/send.h"

enum {
    ADDRESS_LENGTH = 2,
    MESSAGE_LIMIT = 16384,
    TURNS_IN_A_POLL = 256,
    DELAY_TURNS = 16, /* a TTD can keep the line for seconds */
};

void bsc_receive_begin(struct bsc_line *line)
{
    buffer_clear(&line->message);
    line->exchange.acknowledgement = BSC_ACK0;
    line->exchange.tries = 0;
}

static enum bsc_progress reply(struct bsc_line *line, enum bsc_signal signal)
{
    bsc_send_signal(&line->frame, signal);
    line->exchange.reply = signal;
    line->exchange.state = BSC_RECEIVING;
    return BSC_GOING_ON;
}

static enum bsc_progress reply_again(struct bsc_line *line, enum bsc_signal signal)
{
    return bsc_exchange_may_retry(line) ? reply(line, signal) : BSC_BROKEN_OFF;
}

static enum bsc_progress acknowledge_block(struct bsc_line *line)
{
    struct bsc_exchange *exchange = &line->exchange;

    exchange->tries = 0;
    exchange->acknowledgement =
        exchange->acknowledgement == BSC_ACK0 ? BSC_ACK1 : BSC_ACK0;
    return reply(line, exchange->acknowledgement);
}

static enum bsc_progress acknowledge_message(struct bsc_line *line)
{
    buffer_clear(&line->message);
    return acknowledge_block(line);
}

static void report_unknown_device(struct bsc_line *line, int number)
{
    const struct bsc_device *neighbour = line->exchange.device;
    uint32_t *reported = &line->unknown_devices[neighbour->unit];
    char words[96];

    line->circuit->faults[FAULT_PROTOCOL]++;
    if (*reported >> number & 1)
        return;
    *reported |= 1U << number;
    snprintf(words, sizeof words,
             "device %d:%d is sending, but no station has that address",
             neighbour->unit, number);
    station_report(neighbour->station, words);
}

static bool is_status(const struct bsc_code *code, const struct buffer *text,
                      size_t heading)
{
    const uint8_t mark[] = {code->percent, code->letter_r};

    return heading == sizeof mark && memcmp(buffer_bytes(text), mark, sizeof mark) == 0;
}

static void take_status(struct bsc_line *line, struct bsc_device *device,
                        const uint8_t *text, size_t length)
{
    struct bsc_exchange *exchange = &line->exchange;
    const enum bsc_status status = device->type->read_status(device, text, length);
    const bool rejected = exchange->command_failed && status == BSC_STATUS_REJECTED;
    /* The same command would only fail in the same way, unless the line damaged it:
     * an LRC cannot see a NUL come or go. */
    const bool hopeless =
        rejected && (!device->code->is_ascii || device->rejected_once);

    device->rejected_once |= rejected;
    line->circuit->faults[FAULT_PROTOCOL] += status == BSC_STATUS_INVALID;
    if (device == exchange->device) {
        bsc_exchange_settle(line, hopeless);
        exchange->made_progress |= status == BSC_STATUS_READY;
    }
    device->type->apply_status(device, text, length);
    if (hopeless)
        station_report(device->station, "the rejected output has been dropped");
    if (status == BSC_STATUS_READY)
        scheduler_heard(line->scheduler, (size_t)(device - line->devices),
                        line->frame.heard_at);
}

static bool is_repeat(const struct bsc_line *line, const struct bsc_device *device)
{
    const struct buffer *last = &device->in_doubt;

    return last->length == line->message.length &&
           memcmp(buffer_bytes(last), buffer_bytes(&line->message), last->length) == 0;
}

static enum bsc_progress take_text(struct bsc_line *line, struct bsc_device *device,
                                   const uint8_t *text, size_t length)
{
    struct bsc_exchange *exchange = &line->exchange;
    const bool was_asked_for =
        exchange->command == BSC_READ && !exchange->command_failed;

    exchange->sender = device;
    if (!was_asked_for && is_repeat(line, device))
        return acknowledge_message(line);
    buffer_clear(&device->in_doubt);
    if (!station_wants_input(device->station))
        return BSC_BROKEN_OFF;
    bsc_exchange_settle(line, was_asked_for);
    bsc_exchange_clear_status(device);
    device->type->receive(device, text, length);
    exchange->state = BSC_STORING;
    return BSC_GOING_ON;
}

static enum bsc_progress take_message(struct bsc_line *line)
{
    const struct bsc_code *code = line->frame.code;
    const bool has_status = is_status(code, &line->message, line->heading);

    /* A test request, say, which names no device. */
    if (line->heading > 0 && !has_status) {
        line->circuit->faults[FAULT_PROTOCOL]++;
        return acknowledge_message(line);
    }
    const uint8_t *address = buffer_bytes(&line->message) + line->heading;
    const size_t length = line->message.length - line->heading - ADDRESS_LENGTH;
    const int number = bsc_address_number(code, address[1]);
    struct bsc_device *device = line->device_at[line->exchange.device->unit][number];

    if (device != NULL && !has_status)
        return take_text(line, device, address + ADDRESS_LENGTH, length);
    if (device != NULL && device->type->read_status != NULL)
        take_status(line, device, address + ADDRESS_LENGTH, length);
    else if (device != NULL)
        line->circuit->faults[FAULT_PROTOCOL]++;
    else if (!has_status)
        report_unknown_device(line, number);
    return acknowledge_message(line);
}

/* Whether the first block of a message comes from a device that was called. */
static bool was_invited(const struct bsc_line *line)
{
    const struct bsc_frame *frame = &line->frame;
    const struct bsc_exchange *exchange = &line->exchange;
    const uint8_t *address = buffer_bytes(&frame->text) + frame->heading;

    if (frame->heading > 0 && !is_status(frame->code, &frame->text, frame->heading))
        return true;
    if (frame->text.length < frame->heading + ADDRESS_LENGTH ||
        bsc_address_number(frame->code, address[0]) != exchange->device->unit)
        return false;
    const int number = bsc_address_number(frame->code, address[1]);

    return exchange->general ? number != BSC_NO_ADDRESS
                             : number == exchange->device->number;
}

static enum bsc_progress take_block(struct bsc_line *line, bool is_last)
{
    const struct buffer *text = &line->frame.text;

    if (line->message.length == 0) {
        if (!was_invited(line))
            return BSC_OUT_OF_PLACE;
        line->heading = line->frame.heading;
    }
    if (line->message.length + text->length > MESSAGE_LIMIT) {
        line->circuit->faults[FAULT_OVERRUN]++;
        return BSC_BROKEN_OFF;
    }
    if (++line->exchange.turns > TURNS_IN_A_POLL)
        return BSC_BROKEN_OFF;
    buffer_add(&line->message, buffer_bytes(text), text->length);
    return is_last ? take_message(line) : acknowledge_block(line);
}

/* A device that still had a message for us would have sent it again by now. */
static enum bsc_progress on_eot(struct bsc_line *line)
{
    struct bsc_exchange *exchange = &line->exchange;
    struct bsc_device **unit = line->device_at[exchange->device->unit];

    if (exchange->state != BSC_POLLED)
        return line->message.length == 0 ? BSC_ALL_HEARD : BSC_BROKEN_OFF;
    for (int i = 0; i < BSC_ADDRESSES; i++)
        if (unit[i] != NULL && (exchange->general || unit[i] == exchange->device))
            buffer_free(&unit[i]->in_doubt);
    return BSC_ALL_HEARD;
}

enum bsc_progress bsc_receive_hear(struct bsc_line *line, enum bsc_signal signal)
{
    struct bsc_exchange *exchange = &line->exchange;

    /* A device that missed its acknowledgement can only ask for it, or say nothing. */
    if (exchange->sender != NULL &&
        (signal == BSC_BLOCK || signal == BSC_TEXT || signal == BSC_EOT))
        buffer_free(&exchange->sender->in_doubt);
    switch (signal) {
    case BSC_BLOCK:
    case BSC_TEXT:
        return take_block(line, signal == BSC_TEXT);
    case BSC_DAMAGED:
        return reply_again(line, BSC_NAK);
    case BSC_ENQ:
        /* It has crossed our call, and a reply would bring the next block twice. */
        if (exchange->state != BSC_RECEIVING)
            return BSC_OUT_OF_PLACE;
        return reply_again(line, exchange->reply);
    case BSC_DELAY:
        exchange->turns += DELAY_TURNS;
        return exchange->turns > TURNS_IN_A_POLL ? BSC_BROKEN_OFF
                                                 : reply(line, BSC_NAK);
    case BSC_EOT:
        return on_eot(line);
    case BSC_SILENCE:
        line->circuit->faults[FAULT_TIMEOUT]++;
        return BSC_BROKEN_OFF;
    case BSC_TOO_LONG:
        return BSC_BROKEN_OFF;
    default:
        return BSC_OUT_OF_PLACE;
    }
}

enum bsc_progress bsc_receive_advance(struct bsc_line *line, usec now)
{
    struct bsc_device *sender = line->exchange.sender;
    const enum receipt receipt = sender->type->receipt(sender);

    if (receipt != RECEIPT_STORED)
        return receipt == RECEIPT_PENDING ? BSC_GOING_ON : BSC_BROKEN_OFF;
    buffer_add(&sender->in_doubt, buffer_bytes(&line->message), line->message.length);
    scheduler_heard(line->scheduler, (size_t)(sender - line->devices), now);
    line->exchange.made_progress = true;
    return acknowledge_message(line);
}
