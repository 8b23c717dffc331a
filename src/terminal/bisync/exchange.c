/*
 * 2553 2870, tables 20 (poll) and 21 (select). A signal that makes no sense where it
 * comes is taken for a late answer to an earlier call: it is counted, and we go on
 * waiting for the right one, which puts the line back in step.
 */
#include "terminal/bisync/exchange.h"

#include "terminal/bisync/delivery.h"
#include "terminal/bisync/intake.h"
#include "terminal/bisync/send.h"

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
    bsc_line_prepare_call(line, job.kind == JOB_POLL ? BSC_WILL_POLL : BSC_WILL_SELECT);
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
    bsc_intake_begin(line);
    exchange->state = polls ? BSC_POLLED : BSC_SELECTED;
}

void bsc_exchange_hear(struct bsc_line *line, enum bsc_signal signal, usec now)
{
    const enum bsc_state state = line->exchange.state;

    if (bsc_exchange_timeout(line) == NEVER || !wire_is_drained(&line->circuit->wire))
        bsc_line_count(line, FAULT_PROTOCOL); /* nobody has been asked */
    else if (state == BSC_SELECTED)
        bsc_delivery_hear_select(line, signal, now);
    else if (state == BSC_SENT || state == BSC_ASKED)
        bsc_delivery_hear_block(line, signal, now);
    else
        bsc_intake_hear(line, signal, now);
}

void bsc_exchange_advance(struct bsc_line *line, usec now)
{
    const enum bsc_state state = line->exchange.state;

    if (state == BSC_STORING)
        bsc_intake_advance(line, now);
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
