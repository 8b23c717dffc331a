#include "terminal/bisync/delivery.h"

#include "terminal/bisync/intake.h"
#include "terminal/bisync/send.h"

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

    bsc_device_clear_status(device);
    device->busy = false; /* not at input, which may come ahead of its Device End */
    line->exchange.command = device->type->compose(device);
    if (line->exchange.command == BSC_NO_COMMAND)
        bsc_line_finish(line, OUTCOME_IDLE, now);
    else
        send_block(line);
}

void bsc_delivery_hear_select(struct bsc_line *line, enum bsc_signal signal, usec now)
{
    struct bsc_device *device = line->exchange.device;

    if (signal == BSC_SILENCE) {
        bsc_line_finish(line, OUTCOME_SILENT, now);
        return;
    }
    if (signal != BSC_ACK0 && signal != BSC_RVI && signal != BSC_WACK &&
        signal != BSC_NAK) {
        bsc_line_count(line, FAULT_PROTOCOL);
        return;
    }
    scheduler_answered(line->scheduler, line->frame.began_at);
    device->busy |= signal == BSC_WACK;
    if (signal == BSC_ACK0)
        send_command(line, now);
    else if (signal == BSC_RVI)
        bsc_line_prepare_call(line, BSC_WILL_POLL);
    else
        bsc_line_give_up(line, device->type->not_ready, now);
}

static void on_delivery(struct bsc_line *line, enum bsc_signal signal, usec now)
{
    struct bsc_device *device = line->exchange.device;

    bsc_line_settle(line, true);
    buffer_free(&device->in_doubt);
    device->busy = signal == BSC_WACK;
    if (signal == BSC_RVI)
        bsc_line_prepare_call(line, BSC_WILL_POLL);
    else
        bsc_line_finish(line, OUTCOME_ACTIVE, now);
}

static void send_again(struct bsc_line *line, usec now)
{
    bsc_line_count(line, FAULT_REJECTED);
    if (bsc_line_may_retry(line))
        send_block(line);
    else
        bsc_line_give_up(line, retry_rejected, now);
}

static void ask(struct bsc_line *line, enum fault fault, usec now)
{
    bsc_line_count(line, fault);
    if (!bsc_line_may_retry(line)) {
        bsc_line_give_up(line, retry_unanswered, now);
        return;
    }
    bsc_send_signal(&line->frame, BSC_ENQ);
    line->exchange.state = BSC_ASKED;
}

/* Each selection carries one block, so the right answer is always ACK1. */
void bsc_delivery_hear_block(struct bsc_line *line, enum bsc_signal signal, usec now)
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
        bsc_line_count(line, FAULT_REJECTED);
        exchange->command_failed = true;
        bsc_line_prepare_call(line, BSC_WILL_POLL);
        break;
    case BSC_SILENCE:
        ask(line, FAULT_TIMEOUT, now);
        break;
    default:
        exchange->command_answered = exchange->command == BSC_READ;
        if (exchange->command_answered)
            bsc_intake_hear(line, signal, now);
        else
            bsc_line_count(line, FAULT_PROTOCOL);
    }
}
