#include "line/loan.h"

#include <stdlib.h>

#include "io/log.h"
#include "io/loop.h"
#include "line/private.h"
#include "transport/transport.h"
#include "util/alloc.h"

struct loan {
    struct line *line; /* NULL once it is over */
    struct job *job;
    struct timer *timer; /* unlike the line's, it runs while the transport is busy */
    uint64_t garbled;    /* the line's count, when last seen */
    bool released;
};

static void free_if_done(struct loan *loan)
{
    if (loan->line != NULL || !loan->released)
        return;
    loan->job->type->free(loan->job);
    timer_free(loan->timer);
    free(loan);
}

static void sense(struct loan *loan)
{
    const uint64_t garbled = loan->line->circuit.faults[FAULT_FRAMING];
    struct job *job = loan->job;

    job->has_signals = transport_sense(loan->line->transport, &job->sensed);
    job->garbled += garbled - loan->garbled;
    loan->garbled = garbled;
}

static void drive(struct loan *loan)
{
    struct job *job = loan->job;

    if (job->to_raise != 0)
        transport_drive(loan->line->transport, job->to_raise, true);
    if (job->to_drop != 0)
        transport_drive(loan->line->transport, job->to_drop, false);
    job->to_raise = job->to_drop = 0;
}

static usec advance(void *self, usec now)
{
    struct loan *loan = self;
    struct job *job = loan->job;
    usec next = now;

    if (!job->finished) {
        sense(loan);
        next = job->type->advance(job, now);
    }
    drive(loan);
    timer_at(loan->timer, job->finished ? now : next);
    return NEVER;
}

static void receive(void *self, const uint8_t *bytes, size_t length, usec now)
{
    job_receive(((struct loan *)self)->job, bytes, length, now);
}

static void receive_break(void *self, usec now)
{
    job_receive_break(((struct loan *)self)->job, now);
}

/* If the device is about to be closed, this is the last chance to stop a punch. */
static void stop(void *self)
{
    struct loan *loan = self;
    struct buffer *last_words = &loan->job->wire->queue;
    const struct line_status status = line_status(loan->line);
    struct error cause;

    error_set(&cause, "the line was lost: %s",
              status.reason != NULL ? status.reason : "it was taken out of service");
    job_cancel(loan->job, cause.text, loop_now());
    drive(loan);
    if (last_words->length > 0)
        transport_write(loan->line->transport, buffer_bytes(last_words),
                        last_words->length);
    buffer_clear(last_words);
    timer_at(loan->timer, NEVER);
    loan->line = NULL;
    free_if_done(loan);
}

static bool is_free(const struct line *line, struct error *error)
{
    const char *name = line->config->name;

    if (line->disabled)
        return error_set(error, "line %s is disabled", name);
    if (line->running == NULL)
        return error_set(error, "line %s is down: %s", name, line_status(line).reason);
    return line->lent == NULL ||
           error_set(error, "line %s is busy: %s", name, line->lent);
}

/* The stand-in runs until it is stopped: by give_back, or because the line goes down.
 */
static void borrow(struct loan *loan, struct line *line, const char *purpose)
{
    static const struct discipline stand_in = {
        .stop = stop,
        .receive = receive,
        .receive_break = receive_break,
        .advance = advance,
    };

    log_info("line %s is lent: %s", line->config->name, purpose);
    line->discipline->stop(line->running);
    buffer_clear(&line->circuit.wire.queue);
    line->discipline = &stand_in;
    line->running = loan;
    line->lent = purpose;
    line_set_sessions_aside(line, purpose);
    loan->line = line;
}

static void give_back(struct line *line)
{
    log_info("line %s is back in service", line->config->name);
    stop(line->running);
    line->discipline = line->config->settings.discipline;
    line->lent = NULL;
    line->circuit.wire.paced = line->config->settings.pace;
    line_set_sessions_aside(line, NULL);
    line->running = line->discipline->start(&line->circuit, loop_now());
    line_run(line);
}

static void on_timer(void *context)
{
    const struct loan *loan = context;

    if (loan->job->finished)
        give_back(loan->line);
    else
        line_run(loan->line);
}

struct loan *loan_begin(struct line *line, struct job *job, const char *purpose,
                        struct error *error)
{
    if (!is_free(line, error)) {
        job->type->free(job);
        return NULL;
    }
    struct loan *loan = xcalloc(1, sizeof *loan);

    loan->job = job;
    loan->timer = timer_new(on_timer, loan);
    loan->garbled = line->circuit.faults[FAULT_FRAMING];
    borrow(loan, line, purpose);
    job->wire = &line->circuit.wire;
    sense(loan);
    job->type->start(job, loop_now());
    timer_soon(loan->timer);
    return loan;
}

bool loan_is_over(const struct loan *loan)
{
    return loan->line == NULL;
}

void loan_release(struct loan *loan)
{
    loan->released = true;
    if (loan->line != NULL) {
        job_cancel(loan->job, "it was cancelled", loop_now());
        timer_soon(loan->timer);
    }
    free_if_done(loan);
}
