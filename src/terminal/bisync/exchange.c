/*
 * 2553 2870, tables 20 (poll) and 21 (select). A signal that makes no sense where it
 * comes is taken for a late answer to an earlier call: it is counted, and we go on
 * waiting for the right one, which puts the line back in step.
 */
#include "terminal/bisync/line.h"
#include "terminal/bisync/send.h"

static void count(const struct bsc_line *line, enum fault fault)
{
    line->circuit->faults[fault]++;
}

bool bsc_exchange_may_retry(struct bsc_line *line)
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
    buffer_free(&exchange->device->outgoing);
    exchange->device->type->sent(exchange->device, acknowledged);
}

void bsc_exchange_clear_status(struct bsc_device *device)
{
    device->status = 0;
    device->busy = false;
    station_set_absent(device->station, false);
}

static void finish(struct bsc_line *line, enum outcome outcome, usec now)
{
    struct bsc_device **unit = line->device_at[line->exchange.device->unit];

    bsc_exchange_settle(line, false);
    line->exchange.state = BSC_IDLE;
    scheduler_done(line->scheduler, outcome, now);
    for (int i = 0; line->exchange.general && i < BSC_ADDRESSES; i++)
        if (unit[i] != NULL)
            scheduler_alike(line->scheduler, (size_t)(unit[i] - line->devices));
}

static void give_up(struct bsc_line *line, const char *why, usec now)
{
    struct bsc_device *device = line->exchange.device;

    finish(line, OUTCOME_DECLINED, now);
    scheduler_defer(line->scheduler, now + device->type->refused(device, why));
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
        const struct bsc_device *device = line->device_at[unit][i];

        if (device != NULL && !station_wants_input(device->station))
            return false;
    }
    return line->options->general_poll;
}

void bsc_exchange_begin(struct bsc_line *line, struct scheduled_job job)
{
    struct bsc_device *device = &line->devices[job.station];

    line->exchange = (struct bsc_exchange){
        .job = job,
        .device = device,
        .general = job.kind == JOB_POLL && can_poll_unit(line, device->unit),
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
                  exchange->general ? code->general
                                    : bsc_address(code, device->number));
    bsc_receive_begin(line);
    exchange->state = polls ? BSC_POLLED : BSC_SELECTED;
}

/* A select, too, can end with the device sending: its status, or what was read. */
static void follow(struct bsc_line *line, enum bsc_progress progress, usec now)
{
    const struct bsc_exchange *exchange = &line->exchange;

    if (progress == BSC_OUT_OF_PLACE)
        count(line, FAULT_PROTOCOL);
    else if (progress == BSC_GOING_ON)
        return;
    else if (exchange->job.kind == JOB_POLL)
        finish(line, progress == BSC_ALL_HEARD ? OUTCOME_IDLE : OUTCOME_UNFINISHED,
               now);
    else if (exchange->made_progress)
        finish(line, OUTCOME_ACTIVE, now);
    else
        give_up(line,
                exchange->command_failed ? retry_rejected
                                         : exchange->device->type->not_ready,
                now);
}

static void on_sending(struct bsc_line *line, enum bsc_signal signal, usec now)
{
    const bool is_first = line->exchange.state == BSC_POLLED;

    if (is_first && signal == BSC_SILENCE) {
        finish(line, OUTCOME_SILENT, now);
        return;
    }
    const enum bsc_progress progress = bsc_receive_hear(line, signal);

    if (is_first && progress != BSC_OUT_OF_PLACE)
        scheduler_answered(line->scheduler, line->frame.began_at);
    line->owes_eot = signal != BSC_EOT;
    follow(line, progress, now);
}

static void send_block(struct bsc_line *line)
{
    bsc_send_text(&line->frame, &line->exchange.device->outgoing);
    line->exchange.state = BSC_SENT;
}

static void send_command(struct bsc_line *line, usec now)
{
    struct bsc_device *device = line->exchange.device;

    bsc_exchange_clear_status(device);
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
    if (bsc_exchange_may_retry(line))
        send_block(line);
    else
        give_up(line, retry_rejected, now);
}

static void ask(struct bsc_line *line, enum fault fault, usec now)
{
    count(line, fault);
    if (!bsc_exchange_may_retry(line)) {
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
        if (exchange->command == BSC_READ)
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
        follow(line, bsc_receive_advance(line, now), now);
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
