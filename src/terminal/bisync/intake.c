/*
 * A device keeps a message until its last block is acknowledged, so the earlier ones
 * are acknowledged at once, and only the last waits for the store.
 */
#include "terminal/bisync/intake.h"

#include <stdio.h>
#include <string.h>

#include "terminal/bisync/send.h"

enum {
    ADDRESS_LENGTH = 2,
    MESSAGE_LIMIT = 16384,
    TURNS_IN_A_POLL = 256,
    DELAY_TURNS = 16, /* a TTD can keep the line for seconds */
};

/* How far a device has come with its sending. */
enum progress {
    GOING_ON,
    ALL_HEARD,
    BROKEN_OFF,
    OUT_OF_PLACE, /* the signal means nothing here */
};

void bsc_intake_begin(struct bsc_line *line)
{
    buffer_clear(&line->message);
    line->exchange.acknowledgement = BSC_ACK0;
    line->exchange.tries = 0;
}

static enum progress reply(struct bsc_line *line, enum bsc_signal signal)
{
    bsc_send_signal(&line->frame, signal);
    line->exchange.reply = signal;
    line->exchange.state = BSC_RECEIVING;
    return GOING_ON;
}

static enum progress reply_again(struct bsc_line *line, enum bsc_signal signal)
{
    return bsc_line_may_retry(line) ? reply(line, signal) : BROKEN_OFF;
}

static enum progress acknowledge_block(struct bsc_line *line)
{
    struct bsc_exchange *exchange = &line->exchange;

    exchange->tries = 0;
    exchange->acknowledgement =
        exchange->acknowledgement == BSC_ACK0 ? BSC_ACK1 : BSC_ACK0;
    return reply(line, exchange->acknowledgement);
}

static enum progress acknowledge_message(struct bsc_line *line)
{
    buffer_clear(&line->message);
    return acknowledge_block(line);
}

static void report_unknown_device(struct bsc_line *line, int number)
{
    const struct bsc_device *neighbour = line->exchange.device;
    uint32_t *reported = &bsc_line_unit(line)->strangers;
    char words[96];

    bsc_line_count(line, FAULT_PROTOCOL);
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
        bsc_line_settle(line, hopeless);
        exchange->made_progress |= status == BSC_STATUS_READY;
    }
    device->type->apply_status(device, text, length);
    device->status_in_doubt = true;
    exchange->reporter = device;
    if (hopeless)
        station_report(device->station, "the rejected output has been dropped");
    if (status == BSC_STATUS_READY)
        scheduler_heard(line->scheduler, (size_t)(device - line->devices),
                        line->frame.heard_at);
}

static bool is_same(const struct buffer *a, const struct buffer *b)
{
    return a->length == b->length &&
           memcmp(buffer_bytes(a), buffer_bytes(b), a->length) == 0;
}

static enum progress take_text(struct bsc_line *line, struct bsc_device *device,
                               const uint8_t *text, size_t length)
{
    struct bsc_exchange *exchange = &line->exchange;
    const bool was_asked_for =
        exchange->command == BSC_READ && !exchange->command_failed;

    exchange->sender = device;
    if (!was_asked_for && is_same(&device->in_doubt, &line->message))
        return acknowledge_message(line);
    buffer_clear(&device->in_doubt);
    if (!station_wants_input(device->station))
        return BROKEN_OFF;
    bsc_line_settle(line, was_asked_for);
    bsc_device_clear_status(device);
    device->type->receive(device, text, length);
    exchange->state = BSC_STORING;
    return GOING_ON;
}

static enum progress take_message(struct bsc_line *line)
{
    const struct bsc_code *code = line->frame.code;
    const bool has_status = is_status(code, &line->message, line->heading);

    /* A test request, say, which names no device. */
    if (line->heading > 0 && !has_status) {
        bsc_line_count(line, FAULT_PROTOCOL);
        return acknowledge_message(line);
    }
    const uint8_t *address = buffer_bytes(&line->message) + line->heading;
    const size_t length = line->message.length - line->heading - ADDRESS_LENGTH;
    const int number = bsc_address_number(code, address[1]);
    struct bsc_device *device = bsc_line_unit(line)->devices[number];

    bsc_line_note_yield(line, has_status ? BSC_YIELD_STATUS : BSC_YIELD_TEXT);
    if (device != NULL && !has_status)
        return take_text(line, device, address + ADDRESS_LENGTH, length);
    if (device != NULL && device->type->read_status != NULL)
        take_status(line, device, address + ADDRESS_LENGTH, length);
    else if (device != NULL)
        bsc_line_count(line, FAULT_PROTOCOL);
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

    return exchange->poll == BSC_POLL_GENERAL ? number != BSC_NO_ADDRESS
                                              : number == exchange->device->number;
}

static enum progress take_block(struct bsc_line *line, bool is_last)
{
    const struct buffer *text = &line->frame.text;

    if (line->message.length == 0) {
        if (!was_invited(line))
            return OUT_OF_PLACE;
        line->heading = line->frame.heading;
    }
    if (line->message.length + text->length > MESSAGE_LIMIT) {
        bsc_line_count(line, FAULT_OVERRUN);
        return BROKEN_OFF;
    }
    if (++line->exchange.turns > TURNS_IN_A_POLL)
        return BROKEN_OFF;
    buffer_add(&line->message, buffer_bytes(text), text->length);
    return is_last ? take_message(line) : acknowledge_block(line);
}

/* A device that still had a message for us would have sent it again by now. */
static enum progress on_eot(struct bsc_line *line)
{
    struct bsc_exchange *exchange = &line->exchange;
    struct bsc_device **unit = bsc_line_unit(line)->devices;

    if (exchange->state != BSC_POLLED)
        return line->message.length == 0 ? ALL_HEARD : BROKEN_OFF;
    for (int i = 0; i < BSC_ADDRESSES; i++)
        if (unit[i] != NULL &&
            (exchange->poll == BSC_POLL_GENERAL || unit[i] == exchange->device)) {
            buffer_free(&unit[i]->in_doubt);
            unit[i]->status_in_doubt = false;
        }
    return ALL_HEARD;
}

/* A unit that wants ACK0 first after a read asks with ENQ, and then sends it again. */
static bool repeats_first_block(const struct bsc_line *line)
{
    const struct bsc_exchange *exchange = &line->exchange;
    const struct buffer *first =
        line->message.length > 0 ? &line->message : &exchange->device->in_doubt;

    return exchange->command_answered && exchange->turns == 1 && exchange->tries > 0 &&
           is_same(first, &line->frame.text);
}

static enum progress hear_sender(struct bsc_line *line, enum bsc_signal signal)
{
    struct bsc_exchange *exchange = &line->exchange;

    if ((signal == BSC_BLOCK || signal == BSC_TEXT) && repeats_first_block(line)) {
        exchange->turns++;
        return acknowledge_block(line);
    }
    /* A device that missed its acknowledgement can only ask for it, or say nothing. */
    if (signal == BSC_BLOCK || signal == BSC_TEXT || signal == BSC_EOT) {
        if (exchange->sender != NULL)
            buffer_free(&exchange->sender->in_doubt);
        if (exchange->reporter != NULL)
            exchange->reporter->status_in_doubt = false;
    }
    switch (signal) {
    case BSC_BLOCK:
    case BSC_TEXT:
        return take_block(line, signal == BSC_TEXT);
    case BSC_DAMAGED:
        return reply_again(line, BSC_NAK);
    case BSC_ENQ:
        /* It has crossed our call, and a reply would bring the next block twice. */
        if (exchange->state != BSC_RECEIVING)
            return OUT_OF_PLACE;
        return reply_again(line, exchange->reply);
    case BSC_DELAY:
        exchange->turns += DELAY_TURNS;
        return exchange->turns > TURNS_IN_A_POLL ? BROKEN_OFF : reply(line, BSC_NAK);
    case BSC_EOT:
        return on_eot(line);
    case BSC_SILENCE:
        bsc_line_count(line, FAULT_TIMEOUT);
        return BROKEN_OFF;
    case BSC_TOO_LONG:
        return BROKEN_OFF;
    default:
        return OUT_OF_PLACE;
    }
}

static enum progress acknowledge_if_stored(struct bsc_line *line, usec now)
{
    struct bsc_device *sender = line->exchange.sender;
    const enum receipt receipt = sender->type->receipt(sender);

    if (receipt != RECEIPT_STORED)
        return receipt == RECEIPT_PENDING ? GOING_ON : BROKEN_OFF;
    buffer_add(&sender->in_doubt, buffer_bytes(&line->message), line->message.length);
    scheduler_heard(line->scheduler, (size_t)(sender - line->devices), now);
    line->exchange.made_progress = true;
    return acknowledge_message(line);
}

/* A select, too, can end with the device sending: its status, or what was read. */
static void follow(struct bsc_line *line, enum progress progress, usec now)
{
    const struct bsc_exchange *exchange = &line->exchange;

    if (progress == OUT_OF_PLACE)
        bsc_line_count(line, FAULT_PROTOCOL);
    else if (progress == GOING_ON)
        return;
    else if (exchange->job.kind == JOB_POLL)
        bsc_line_finish(line, progress == ALL_HEARD ? OUTCOME_IDLE : OUTCOME_UNFINISHED,
                        now);
    else if (exchange->made_progress)
        bsc_line_finish(line, OUTCOME_ACTIVE, now);
    else
        bsc_line_give_up(line,
                         exchange->command_failed ? retry_rejected
                                                  : exchange->device->type->not_ready,
                         now);
}

/* ACK0 is a late answer to a select, unless nothing follows it: then it is this unit's
 * way of saying that the device has nothing to send. Returns whether the poll is over.
 */
static bool ends_without_eot(struct bsc_line *line, enum bsc_signal signal, usec now)
{
    const struct bsc_exchange *exchange = &line->exchange;
    const struct bsc_polling *polling = &bsc_line_unit(line)->polling;
    const bool is_ack0 = signal == BSC_ACK0 && exchange->poll != BSC_POLL_GENERAL;

    if (is_ack0)
        bsc_line_note_yield(line, BSC_YIELD_ACK0);
    if (signal != BSC_SILENCE && !(is_ack0 && polling->answers_ack0))
        return false;
    if (exchange->yield == BSC_YIELD_ACK0) {
        scheduler_answered(line->scheduler, line->frame.began_at);
        follow(line, ALL_HEARD, now);
    } else if (exchange->poll == BSC_POLL_TRIAL && !polling->unanswered) {
        bsc_line_finish(line, OUTCOME_IDLE,
                        now); /* one device's silence is not the unit's */
    } else {
        bsc_line_finish(line, OUTCOME_SILENT, now);
    }
    return true;
}

void bsc_intake_hear(struct bsc_line *line, enum bsc_signal signal, usec now)
{
    const bool is_first = line->exchange.state == BSC_POLLED;

    if (is_first && ends_without_eot(line, signal, now))
        return;
    const enum progress progress = hear_sender(line, signal);

    if (is_first && progress != OUT_OF_PLACE) {
        bsc_line_note_yield(line, BSC_YIELD_EOT);
        scheduler_answered(line->scheduler, line->frame.began_at);
    }
    line->owes_eot = signal != BSC_EOT;
    follow(line, progress, now);
}

void bsc_intake_advance(struct bsc_line *line, usec now)
{
    follow(line, acknowledge_if_stored(line, now), now);
}
