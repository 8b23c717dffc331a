/*
 * 2553 2870, tables 20 (poll) and 21 (select). A signal that makes no sense where it
 * comes is taken for a late answer to an earlier call: it is counted, and we go on
 * waiting for the right one, which puts the line back in step.
 *
 * A device keeps a message until its last block is acknowledged, so the earlier ones
 * are acknowledged at once, and only the last waits for the store.
 */
#include "terminal/bisync/exchange.h"

#include <stdio.h>
#include <string.h>

#include "terminal/bisync/send.h"

enum {
    ADDRESS_LENGTH = 2,
    MESSAGE_LIMIT = 16384,
    TURNS_IN_A_POLL = 256,
    DELAY_TURNS = 16,     /* a TTD can keep the line for seconds */
    ABSENT_SPACING = 600, /* characters: ten times a select and the status after it */
};

/* How far a device has come with its sending. */
enum progress {
    GOING_ON,
    ALL_HEARD,
    BROKEN_OFF,
    OUT_OF_PLACE, /* the signal means nothing here */
};

static void count(const struct bsc_line *line, enum fault fault)
{
    line->circuit->faults[fault]++;
}

static struct bsc_unit *called_unit(struct bsc_line *line)
{
    return &line->units[line->exchange.device->unit];
}

static void note_yield(struct bsc_line *line, enum bsc_yield yield)
{
    line->exchange.yield = GREATER(line->exchange.yield, yield);
}

static bool may_retry(struct bsc_line *line)
{
    return retry_take(&line->options->poll.retry, &line->exchange.tries);
}

void bsc_exchange_settle(struct bsc_line *line, bool acknowledged)
{
    struct bsc_exchange *exchange = &line->exchange;

    if (exchange->command == BSC_NO_COMMAND)
        return;
    exchange->command = BSC_NO_COMMAND;
    exchange->made_progress |= acknowledged;
    exchange->device->rejected_once &= !acknowledged;
    if (acknowledged)
        exchange->device->attempts = 0;
    buffer_free(&exchange->device->outgoing);
    exchange->device->type->sent(exchange->device, acknowledged);
}

/* The device has sent or taken something, so its last status no longer holds. */
static void clear_status(struct bsc_device *device)
{
    device->status = 0;
    station_set_absent(device->station, false);
}

static void begin_receiving(struct bsc_line *line)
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
    return may_retry(line) ? reply(line, signal) : BROKEN_OFF;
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
    uint32_t *reported = &called_unit(line)->strangers;
    char words[96];

    count(line, FAULT_PROTOCOL);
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
    bsc_exchange_settle(line, was_asked_for);
    clear_status(device);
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
        count(line, FAULT_PROTOCOL);
        return acknowledge_message(line);
    }
    const uint8_t *address = buffer_bytes(&line->message) + line->heading;
    const size_t length = line->message.length - line->heading - ADDRESS_LENGTH;
    const int number = bsc_address_number(code, address[1]);
    struct bsc_device *device = called_unit(line)->devices[number];

    note_yield(line, has_status ? BSC_YIELD_STATUS : BSC_YIELD_TEXT);
    if (device != NULL && !has_status)
        return take_text(line, device, address + ADDRESS_LENGTH, length);
    if (device != NULL && device->type->read_status != NULL)
        take_status(line, device, address + ADDRESS_LENGTH, length);
    else if (device != NULL)
        count(line, FAULT_PROTOCOL);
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
        count(line, FAULT_OVERRUN);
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
    struct bsc_device **unit = called_unit(line)->devices;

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
        count(line, FAULT_TIMEOUT);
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

static void learn_from_poll(struct bsc_line *line, usec now)
{
    const struct bsc_exchange *exchange = &line->exchange;
    struct bsc_unit *unit = called_unit(line);

    if (!bsc_polling_note(&unit->polling, exchange->poll, exchange->yield,
                          unit->device_count, now))
        return;
    for (int i = 0; i < BSC_ADDRESSES; i++)
        if (unit->devices[i] != NULL)
            station_report(unit->devices[i]->station,
                           "general polls bring nothing from its unit, so it is polled "
                           "by itself; set general-poll = no");
}

static void finish(struct bsc_line *line, enum outcome outcome, usec now)
{
    struct bsc_device **unit = called_unit(line)->devices;

    if (line->exchange.state == BSC_POLLED || line->exchange.job.kind == JOB_POLL)
        learn_from_poll(line, now);
    bsc_exchange_settle(line, false);
    line->exchange.state = BSC_IDLE;
    scheduler_done(line->scheduler, outcome, now);
    for (int i = 0; line->exchange.poll != BSC_POLL_SPECIFIC && i < BSC_ADDRESSES; i++)
        if (unit[i] != NULL)
            scheduler_alike(line->scheduler, (size_t)(unit[i] - line->devices));
}

static void give_up(struct bsc_line *line, const char *why, usec now)
{
    struct bsc_device *device = line->exchange.device;

    finish(line, OUTCOME_DECLINED, now);
    usec wait = device->type->refused(device, why);

    /* Looking for many devices that are switched off must not fill a slow line. */
    if (device->station->presence == PRESENCE_ABSENT) {
        const usec each = ABSENT_SPACING * line->circuit->wire.character_time;

        wait = usec_later(
            wait, usec_earlier(each * (usec)line->circuit->station_count, MINUTE));
    }
    scheduler_defer(line->scheduler, now + wait);
}

static void prepare_call(struct bsc_line *line, enum bsc_state state)
{
    bsc_send_signal(&line->frame, BSC_EOT);
    line->exchange.state = state;
    line->owes_eot = true;
}

/* A device whose message we cannot take would stand in the way of the rest. */
static bool can_poll_unit(const struct bsc_line *line, int unit)
{
    for (int i = 0; i < BSC_ADDRESSES; i++) {
        const struct bsc_device *device = line->units[unit].devices[i];

        if (device != NULL && !station_wants_input(device->station))
            return false;
    }
    return line->options->general_poll;
}

static struct bsc_device *next_on_trial(struct bsc_unit *unit)
{
    do
        unit->tried = (unit->tried + 1) % BSC_ADDRESSES;
    while (unit->devices[unit->tried] == NULL);
    return unit->devices[unit->tried];
}

void bsc_exchange_begin(struct bsc_line *line, struct scheduled_job job)
{
    struct bsc_device *device = &line->devices[job.station];
    struct bsc_unit *unit = &line->units[device->unit];
    const enum bsc_poll poll = job.kind == JOB_POLL && can_poll_unit(line, device->unit)
                                   ? bsc_polling_next(&unit->polling)
                                   : BSC_POLL_SPECIFIC;

    line->exchange = (struct bsc_exchange){
        .job = job,
        .device = poll == BSC_POLL_TRIAL ? next_on_trial(unit) : device,
        .poll = poll,
    };
    prepare_call(line, job.kind == JOB_POLL ? BSC_WILL_POLL : BSC_WILL_SELECT);
}

static void call(struct bsc_line *line)
{
    struct bsc_exchange *exchange = &line->exchange;
    const struct bsc_device *device = exchange->device;
    const struct bsc_code *code = device->code;
    const bool polls = exchange->state == BSC_WILL_POLL;

    bsc_send_call(&line->frame,
                  polls ? bsc_address(code, device->unit)
                        : bsc_select_address(code, device->unit),
                  exchange->poll == BSC_POLL_GENERAL
                      ? code->general
                      : bsc_address(code, device->number));
    begin_receiving(line);
    exchange->state = polls ? BSC_POLLED : BSC_SELECTED;
}

/* A select, too, can end with the device sending: its status, or what was read. */
static void follow(struct bsc_line *line, enum progress progress, usec now)
{
    const struct bsc_exchange *exchange = &line->exchange;

    if (progress == OUT_OF_PLACE)
        count(line, FAULT_PROTOCOL);
    else if (progress == GOING_ON)
        return;
    else if (exchange->job.kind == JOB_POLL)
        finish(line, progress == ALL_HEARD ? OUTCOME_IDLE : OUTCOME_UNFINISHED, now);
    else if (exchange->made_progress)
        finish(line, OUTCOME_ACTIVE, now);
    else
        give_up(line,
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
    const struct bsc_polling *polling = &called_unit(line)->polling;
    const bool is_ack0 = signal == BSC_ACK0 && exchange->poll != BSC_POLL_GENERAL;

    if (is_ack0)
        note_yield(line, BSC_YIELD_ACK0);
    if (signal != BSC_SILENCE && !(is_ack0 && polling->answers_ack0))
        return false;
    if (exchange->yield == BSC_YIELD_ACK0) {
        scheduler_answered(line->scheduler, line->frame.began_at);
        follow(line, ALL_HEARD, now);
    } else if (exchange->poll == BSC_POLL_TRIAL && !polling->unanswered) {
        finish(line, OUTCOME_IDLE, now); /* one device's silence is not the unit's */
    } else {
        finish(line, OUTCOME_SILENT, now);
    }
    return true;
}

static void on_sending(struct bsc_line *line, enum bsc_signal signal, usec now)
{
    const bool is_first = line->exchange.state == BSC_POLLED;

    if (is_first && ends_without_eot(line, signal, now))
        return;
    const enum progress progress = hear_sender(line, signal);

    if (is_first && progress != OUT_OF_PLACE) {
        note_yield(line, BSC_YIELD_EOT);
        scheduler_answered(line->scheduler, line->frame.began_at);
    }
    line->owes_eot = signal != BSC_EOT;
    follow(line, progress, now);
}

/* Noise seldom strikes twice, so after that the block's own bytes are suspected. */
static void send_block(struct bsc_line *line)
{
    struct bsc_device *device = line->exchange.device;
    struct buffer block = {0};
    uint8_t ending = BSC_ETX;

    buffer_add(&block, buffer_bytes(&device->outgoing), device->outgoing.length);
    if (device->attempts >= BSC_PLAIN_ATTEMPTS)
        ending = device->type->vary(device, device->attempts - BSC_PLAIN_ATTEMPTS + 1,
                                    &block);
    device->attempts++;
    bsc_send_text(&line->frame, &block, ending);
    buffer_free(&block);
    line->exchange.state = BSC_SENT;
}

static void send_command(struct bsc_line *line, usec now)
{
    struct bsc_device *device = line->exchange.device;

    clear_status(device);
    device->busy = false; /* not at input, which may come ahead of its Device End */
    line->exchange.command = device->type->compose(device);
    if (line->exchange.command == BSC_NO_COMMAND)
        finish(line, OUTCOME_IDLE, now);
    else
        send_block(line);
}

static void on_select_answer(struct bsc_line *line, enum bsc_signal signal, usec now)
{
    struct bsc_device *device = line->exchange.device;

    if (signal == BSC_SILENCE) {
        finish(line, OUTCOME_SILENT, now);
        return;
    }
    if (signal != BSC_ACK0 && signal != BSC_RVI && signal != BSC_WACK &&
        signal != BSC_NAK) {
        count(line, FAULT_PROTOCOL);
        return;
    }
    scheduler_answered(line->scheduler, line->frame.began_at);
    device->busy |= signal == BSC_WACK;
    if (signal == BSC_ACK0)
        send_command(line, now);
    else if (signal == BSC_RVI)
        prepare_call(line, BSC_WILL_POLL);
    else
        give_up(line, device->type->not_ready, now);
}

static void on_delivery(struct bsc_line *line, enum bsc_signal signal, usec now)
{
    struct bsc_device *device = line->exchange.device;

    bsc_exchange_settle(line, true);
    buffer_free(&device->in_doubt);
    device->busy = signal == BSC_WACK;
    if (signal == BSC_RVI)
        prepare_call(line, BSC_WILL_POLL);
    else
        finish(line, OUTCOME_ACTIVE, now);
}

static void send_again(struct bsc_line *line, usec now)
{
    count(line, FAULT_REJECTED);
    if (may_retry(line))
        send_block(line);
    else
        give_up(line, retry_rejected, now);
}

static void ask(struct bsc_line *line, enum fault fault, usec now)
{
    count(line, fault);
    if (!may_retry(line)) {
        give_up(line, retry_unanswered, now);
        return;
    }
    bsc_send_signal(&line->frame, BSC_ENQ);
    line->exchange.state = BSC_ASKED;
}

/* Each selection carries one block, so the right answer is always ACK1. */
static void on_block_answer(struct bsc_line *line, enum bsc_signal signal, usec now)
{
    struct bsc_exchange *exchange = &line->exchange;

    switch (signal) {
    case BSC_ACK1:
    case BSC_WACK:
    case BSC_RVI:
        on_delivery(line, signal, now);
        break;
    case BSC_ACK0: /* in answer to ENQ, it means that the block never arrived */
        if (exchange->state == BSC_ASKED)
            send_again(line, now);
        else
            ask(line, FAULT_PROTOCOL, now);
        break;
    case BSC_NAK:
        send_again(line, now);
        break;
    case BSC_EOT: /* its status will say why */
        count(line, FAULT_REJECTED);
        exchange->command_failed = true;
        prepare_call(line, BSC_WILL_POLL);
        break;
    case BSC_SILENCE:
        ask(line, FAULT_TIMEOUT, now);
        break;
    default:
        exchange->command_answered = exchange->command == BSC_READ;
        if (exchange->command_answered)
            on_sending(line, signal, now);
        else
            count(line, FAULT_PROTOCOL);
    }
}

void bsc_exchange_hear(struct bsc_line *line, enum bsc_signal signal, usec now)
{
    const enum bsc_state state = line->exchange.state;

    if (bsc_exchange_timeout(line) == NEVER || !wire_is_drained(&line->circuit->wire))
        count(line, FAULT_PROTOCOL); /* nobody has been asked */
    else if (state == BSC_SELECTED)
        on_select_answer(line, signal, now);
    else if (state == BSC_SENT || state == BSC_ASKED)
        on_block_answer(line, signal, now);
    else
        on_sending(line, signal, now);
}

void bsc_exchange_advance(struct bsc_line *line, usec now)
{
    const enum bsc_state state = line->exchange.state;

    if (state == BSC_STORING)
        follow(line, acknowledge_if_stored(line, now), now);
    else if ((state == BSC_WILL_POLL || state == BSC_WILL_SELECT) &&
             wire_is_drained(&line->circuit->wire))
        call(line);
}

usec bsc_exchange_timeout(const struct bsc_line *line)
{
    const usec timeout = line->options->poll.retry.timeout;

    switch (line->exchange.state) {
    case BSC_POLLED:
        return line->exchange.job.timeout;
    case BSC_RECEIVING:
        /* If our reply is lost, the device's time-out must come first. */
        return timeout + timeout / 2;
    case BSC_SELECTED:
    case BSC_SENT:
    case BSC_ASKED:
        return timeout;
    default:
        return NEVER;
    }
}
