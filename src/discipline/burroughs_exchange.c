/*
 * 2553 2870, 3.7.4.1: tables 7 (poll), 8 (select), 9 (fast select), 11 (broadcast),
 * 12 (group select) and 13 (group poll). That a group's own character stands where
 * BSL would is inferred.
 */
#include "discipline/burroughs_exchange.h"

#include "discipline/burroughs_roster.h"

enum {
    /* After this many, EOT stands in place of ACK (table 13, note 7). */
    MESSAGES_IN_A_POLL = 32
};

static struct blocks *job_blocks(const struct burroughs_exchange *exchange)
{
    return &exchange->line->blocks[exchange->job.station];
}

static bool is_to_group(const struct burroughs_exchange *exchange)
{
    return job_blocks(exchange)->station->settings->role != ROLE_STATION;
}

static void count(const struct burroughs_exchange *exchange, enum fault fault)
{
    exchange->line->circuit->faults[fault]++;
}

/* The faults of a bad frame have been counted already. */
static void count_surprise(const struct burroughs_exchange *exchange,
                           enum frame_kind kind)
{
    if (kind != FRAME_GARBLE && kind != FRAME_DAMAGED && kind != FRAME_SILENCE)
        count(exchange, FAULT_PROTOCOL);
}

static void finish(struct burroughs_exchange *exchange, enum outcome outcome, usec now)
{
    exchange->state = EXCHANGE_DONE;
    scheduler_done(exchange->scheduler, outcome, now);
}

static void note_answer(struct burroughs_exchange *exchange)
{
    scheduler_answered(exchange->scheduler, exchange->line->frame.began_at);
}

static void begin_poll(struct burroughs_exchange *exchange)
{
    const struct circuit *circuit = exchange->line->circuit;
    const char *group = burroughs_roster_poll_group(circuit, exchange->job.station);

    if (group != NULL) {
        exchange->address = group;
        for (size_t i = 0; i < circuit->station_count; i++)
            if (burroughs_roster_is_polled_by(circuit->stations[i], group))
                scheduler_covered(exchange->scheduler, i);
    }
    burroughs_call(exchange->line, exchange->address, BURROUGHS_POL);
    exchange->state = EXCHANGE_POLLED;
}

static void take_message(struct burroughs_exchange *exchange, usec now)
{
    struct burroughs *line = exchange->line;
    const size_t sender = burroughs_roster_find(line->circuit, line->frame.address);

    if (sender == ROSTER_NOBODY ||
        !burroughs_roster_is_polled_by(line->blocks[sender].station,
                                       exchange->address)) {
        count(exchange, FAULT_PROTOCOL);
        finish(exchange, OUTCOME_SILENT, now);
        return;
    }
    if (exchange->state == EXCHANGE_POLLED)
        note_answer(exchange);
    if (exchange->messages++ == MESSAGES_IN_A_POLL ||
        !station_wants_input(line->blocks[sender].station)) {
        finish(exchange, OUTCOME_UNFINISHED, now);
        return;
    }
    exchange->sender = sender;
    exchange->tries = 0;
    exchange->state = EXCHANGE_STORING;
    blocks_receive(&line->blocks[sender], &line->frame.text, line->frame.number);
}

static void reject_message(struct burroughs_exchange *exchange, usec now)
{
    if (exchange->state == EXCHANGE_POLLED)
        note_answer(exchange);
    if (burroughs_may_retry(exchange->line, &exchange->tries)) {
        burroughs_say(exchange->line, ASCII_NAK);
        exchange->state = EXCHANGE_REJECTED;
    } else {
        finish(exchange, OUTCOME_UNFINISHED, now);
    }
}

static void end_poll(struct burroughs_exchange *exchange, usec now)
{
    if (exchange->state == EXCHANGE_POLLED)
        note_answer(exchange);
    exchange->owes_eot = false;
    finish(exchange, OUTCOME_IDLE, now);
}

static void on_poll_answer(struct burroughs_exchange *exchange, enum frame_kind kind,
                           usec now)
{
    if (kind == FRAME_EOT) {
        end_poll(exchange, now);
    } else if (kind == FRAME_MESSAGE) {
        take_message(exchange, now);
    } else if (kind == FRAME_DAMAGED) {
        reject_message(exchange, now);
    } else {
        count_surprise(exchange, kind);
        finish(exchange, OUTCOME_SILENT, now);
    }
}

void burroughs_exchange_advance(struct burroughs_exchange *exchange, usec now)
{
    if (exchange->state != EXCHANGE_STORING)
        return;
    switch (blocks_receipt(&exchange->line->blocks[exchange->sender])) {
    case RECEIPT_PENDING:
        break;
    case RECEIPT_STORED:
        scheduler_heard(exchange->scheduler, exchange->sender, now);
        burroughs_say(exchange->line, ASCII_ACK);
        exchange->state = EXCHANGE_ACKNOWLEDGED;
        break;
    case RECEIPT_REFUSED:
        finish(exchange, OUTCOME_UNFINISHED, now);
        break;
    }
}

static void give_up(struct burroughs_exchange *exchange, const char *why, usec now)
{
    const usec peace = blocks_refused(job_blocks(exchange), why);

    finish(exchange, OUTCOME_DECLINED, now);
    scheduler_defer(exchange->scheduler, now + peace);
}

static void tell_members(struct burroughs_exchange *exchange)
{
    const struct blocks *group = job_blocks(exchange);
    struct burroughs *line = exchange->line;

    for (size_t i = 0; i < line->circuit->station_count; i++)
        if (burroughs_roster_may_hear(line->blocks[i].station, group->station))
            blocks_overheard(&line->blocks[i], group);
}

/* Unless the terminal has been selected, the call and the message go as one. */
static void send_message(struct burroughs_exchange *exchange, usec now)
{
    struct blocks *blocks = job_blocks(exchange);
    struct burroughs *line = exchange->line;
    const bool is_new = blocks->outgoing.length == 0;

    if (is_to_group(exchange))
        exchange->address =
            burroughs_roster_spokesman(line->circuit, blocks->station, exchange->turn);
    if (exchange->address == NULL) {
        give_up(exchange, "no terminal is there to answer for the group", now);
        return;
    }
    if (!blocks_compose(blocks)) {
        finish(exchange, OUTCOME_IDLE, now);
        return;
    }
    if (is_new && is_to_group(exchange))
        tell_members(exchange);
    if (exchange->function == BURROUGHS_SEL)
        datalink_begin(&line->link);
    else
        burroughs_call(line, exchange->address, exchange->function);
    burroughs_add_message(line, exchange->address, blocks);
    exchange->state = EXCHANGE_SENT;
}

static uint8_t choose_function(const struct burroughs_exchange *exchange)
{
    const struct blocks *blocks = job_blocks(exchange);
    const struct station_settings *settings = blocks->station->settings;

    if (settings->role == ROLE_WHOLE_LINE)
        return BURROUGHS_BSL;
    if (settings->role == ROLE_GROUP)
        return (uint8_t)settings->address[0];
    /* One that has refused is asked first: that sounds its alarm only once. */
    if (exchange->line->options->fast_select && blocks->refusal == NULL)
        return BURROUGHS_FSL;
    return BURROUGHS_SEL;
}

static void begin_select(struct burroughs_exchange *exchange, usec now)
{
    exchange->function = choose_function(exchange);
    if (exchange->function != BURROUGHS_SEL) {
        send_message(exchange, now);
        return;
    }
    burroughs_call(exchange->line, exchange->address, BURROUGHS_SEL);
    exchange->state = EXCHANGE_SELECTED;
}

static void on_select_answer(struct burroughs_exchange *exchange, enum frame_kind kind,
                             usec now)
{
    if (kind != FRAME_ACK && kind != FRAME_NAK) {
        count_surprise(exchange, kind);
        finish(exchange, OUTCOME_SILENT, now);
        return;
    }
    note_answer(exchange);
    if (kind == FRAME_ACK)
        send_message(exchange, now);
    else
        give_up(exchange, burroughs_not_ready, now);
}

static void on_rejection(struct burroughs_exchange *exchange, usec now)
{
    count(exchange, FAULT_REJECTED);
    note_answer(exchange);
    if (burroughs_may_retry(exchange->line, &exchange->tries))
        send_message(exchange, now);
    else if (exchange->function == BURROUGHS_FSL)
        give_up(exchange, burroughs_not_ready, now);
    else
        give_up(exchange, burroughs_rejected, now);
}

static void on_no_answer(struct burroughs_exchange *exchange, enum frame_kind kind,
                         usec now)
{
    count_surprise(exchange, kind);
    if (exchange->function == BURROUGHS_FSL) {
        blocks_sent(job_blocks(exchange), false);
        finish(exchange, OUTCOME_SILENT, now);
        return;
    }
    if (kind == FRAME_SILENCE)
        count(exchange, FAULT_TIMEOUT);
    exchange->turn += is_to_group(exchange);
    if (burroughs_may_retry(exchange->line, &exchange->tries))
        send_message(exchange, now);
    else
        give_up(exchange, burroughs_unanswered, now);
}

static void on_message_answer(struct burroughs_exchange *exchange, enum frame_kind kind,
                              usec now)
{
    if (kind == FRAME_ACK) {
        note_answer(exchange);
        blocks_sent(job_blocks(exchange), true);
        finish(exchange, OUTCOME_ACTIVE, now);
    } else if (kind == FRAME_NAK) {
        on_rejection(exchange, now);
    } else {
        on_no_answer(exchange, kind, now);
    }
}

void burroughs_exchange_begin(struct burroughs_exchange *exchange, struct job job,
                              usec now)
{
    const bool owed_eot = exchange->owes_eot;

    exchange->job = job;
    exchange->address = job_blocks(exchange)->station->settings->address;
    exchange->tries = 0;
    exchange->messages = 0;
    if (job.kind == JOB_POLL)
        begin_poll(exchange);
    else
        begin_select(exchange, now);
    exchange->owes_eot = owed_eot || exchange->state != EXCHANGE_DONE;
}

void burroughs_exchange_hear(struct burroughs_exchange *exchange, enum frame_kind kind,
                             usec now)
{
    if (exchange->state == EXCHANGE_STORING)
        count_surprise(exchange, kind);
    else if (exchange->state == EXCHANGE_SELECTED)
        on_select_answer(exchange, kind, now);
    else if (exchange->state == EXCHANGE_SENT)
        on_message_answer(exchange, kind, now);
    else
        on_poll_answer(exchange, kind, now);
}

usec burroughs_exchange_timeout(const struct burroughs_exchange *exchange)
{
    if (exchange->state == EXCHANGE_DONE || exchange->state == EXCHANGE_STORING)
        return NEVER;
    return exchange->state == EXCHANGE_POLLED
               ? exchange->job.timeout
               : exchange->line->options->poll.retry.timeout;
}
