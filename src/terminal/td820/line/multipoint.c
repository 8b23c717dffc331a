/*
 * The Burroughs multipoint line (2553 2870, 3.7.4.1) between its exchanges, and its
 * modified contention mode (table 10). Every call begins with EOT, which also ends
 * the exchange before; only when the line is to rest does an EOT go by itself.
 */
#include "terminal/td820/line/multipoint.h"

#include <stdlib.h>

#include "terminal/td820/line/exchange.h"
#include "util/alloc.h"

/* A terminal answers at once, but modems and adapters take time to turn round. */
#define QUICKEST_TIMEOUT (250 * MILLISECOND)
#define RESELECT (10 * SECOND)

struct multipoint {
    struct burroughs line;
    struct burroughs_exchange exchange;
    struct scheduler *scheduler;
    bool in_contention;
    bool may_be_asked; /* a terminal may not have heard yet that contention is over */
    bool settling;     /* the echo has just been found, and is still on its way */
};

void *burroughs_multipoint_start(struct circuit *circuit,
                                 const struct burroughs_dialect *dialect, usec now)
{
    struct multipoint *self = xcalloc(1, sizeof *self);

    burroughs_init(&self->line, circuit);
    self->line.dialect = dialect;
    self->scheduler =
        scheduler_new(circuit, &self->line.options->poll, QUICKEST_TIMEOUT, RESELECT);
    self->exchange =
        (struct burroughs_exchange){.line = &self->line, .scheduler = self->scheduler};
    guard_time_init(&self->exchange.guard, &self->line.options->poll, QUICKEST_TIMEOUT,
                    now);
    self->exchange.guard.may_be_brief = dialect->name_sender == NULL;
    return self;
}

void burroughs_multipoint_stop(void *instance)
{
    struct multipoint *self = instance;

    scheduler_free(self->scheduler);
    burroughs_free(&self->line);
    free(self);
}

static void on_unasked(struct multipoint *self, enum frame_kind kind, usec now)
{
    struct circuit *circuit = self->line.circuit;
    const size_t caller =
        kind == FRAME_REQUEST
            ? burroughs_find_station(circuit, self->line.frame.address)
            : BURROUGHS_NO_STATION;

    if (caller != BURROUGHS_NO_STATION) {
        scheduler_want(self->scheduler, caller);
        return;
    }
    guard_time_begin(&self->exchange.guard, now);
    circuit->faults[FAULT_PROTOCOL] += kind != FRAME_GARBLE && kind != FRAME_DAMAGED;
    for (size_t i = 0; i < circuit->station_count; i++)
        scheduler_want(self->scheduler, i);
}

static void on_frame(struct multipoint *self, enum frame_kind kind, usec now)
{
    if (!self->may_be_asked && self->line.dialect->is_own_call(&self->line, kind))
        self->settling |= datalink_heard_itself(&self->line.link);
    if (self->settling && kind != FRAME_SILENCE)
        return;
    self->settling = false;

    if (self->exchange.state == EXCHANGE_DONE) {
        if (kind != FRAME_SILENCE)
            on_unasked(self, kind, now);
    } else if (kind == FRAME_REQUEST || !wire_is_drained(&self->line.circuit->wire)) {
        on_unasked(self, kind, now); /* it cannot have heard us yet */
    } else {
        self->may_be_asked = false;
        burroughs_exchange_hear(&self->exchange, kind, now);
    }
}

void burroughs_multipoint_receive(void *instance, const uint8_t *bytes, size_t length,
                                  usec now)
{
    struct multipoint *self = instance;

    for (size_t i = 0; i < length; i++) {
        const enum frame_kind kind = burroughs_hear(&self->line, bytes[i], now);

        if (kind != FRAME_NONE)
            on_frame(self, kind, now);
    }
}

static void rest(struct multipoint *self)
{
    static const char nobody[BURROUGHS_ADDRESS_LENGTH] = {ASCII_NUL, ASCII_NUL};

    if (self->line.options->contention && !self->in_contention) {
        burroughs_call(&self->line, nobody, BURROUGHS_CON);
        self->in_contention = self->may_be_asked = true;
    } else if (self->exchange.owes_eot) {
        burroughs_say(&self->line, ASCII_EOT);
    }
    self->exchange.owes_eot = false;
}

static usec begin_job(struct multipoint *self, usec now)
{
    for (size_t i = 0; i < self->line.circuit->station_count; i++)
        blocks_review(&self->line.blocks[i]);
    if (now < self->exchange.guard.until)
        return self->exchange.guard.until;
    while (self->exchange.state == EXCHANGE_DONE) {
        const struct scheduled_job job =
            self->line.options->contention ? scheduler_next_wanted(self->scheduler, now)
                                           : scheduler_next(self->scheduler, now);

        if (job.kind == JOB_WAIT) {
            rest(self);
            return job.until;
        }
        burroughs_exchange_begin(&self->exchange, job, now);
    }
    self->in_contention = false;
    return NEVER;
}

usec burroughs_multipoint_advance(void *instance, usec now)
{
    struct multipoint *self = instance;
    enum frame_kind kind;
    usec deadline;

    do {
        burroughs_exchange_advance(&self->exchange, now);
        kind = burroughs_listen(&self->line,
                                self->settling
                                    ? QUICKEST_TIMEOUT
                                    : burroughs_exchange_timeout(&self->exchange),
                                now, &deadline);
        if (kind != FRAME_NONE)
            on_frame(self, kind, now);
    } while (kind != FRAME_NONE);

    if (self->exchange.state != EXCHANGE_DONE || self->settling ||
        burroughs_frame_is_open(&self->line.frame) ||
        !wire_is_drained(&self->line.circuit->wire))
        return deadline;
    return begin_job(self, now);
}
