#include "line/job_runner.h"

#include <stdlib.h>

#include "io/log.h"
#include "io/loop.h"
#include "line/private.h"
#include "transport/transport.h"
#include "util/alloc.h"

struct job_runner {
    struct line *line; /* NULL once it is over */
    struct job *job;
    struct timer *timer; /* unlike the line's, it runs while the transport is busy */
    uint64_t garbled;    /* the line's count, when last seen */
    bool released;
};

static void free_if_done(struct job_runner *runner)
{
    if (runner->line != NULL || !runner->released)
        return;
    runner->job->type->free(runner->job);
    timer_free(runner->timer);
    free(runner);
}

static void sense(struct job_runner *runner)
{
    const uint64_t garbled = runner->line->circuit.faults[FAULT_FRAMING];
    struct job *job = runner->job;

    job->has_signals = transport_sense(runner->line->transport, &job->sensed);
    job->garbled += garbled - runner->garbled;
    runner->garbled = garbled;
}

static void drive(struct job_runner *runner)
{
    struct job *job = runner->job;

    if (job->to_raise != 0)
        transport_drive(runner->line->transport, job->to_raise, true);
    if (job->to_drop != 0)
        transport_drive(runner->line->transport, job->to_drop, false);
    job->to_raise = job->to_drop = 0;
}

static usec advance(void *self, usec now)
{
    struct job_runner *runner = self;
    struct job *job = runner->job;
    usec next = now;

    if (!job->finished) {
        sense(runner);
        next = job->type->advance(job, now);
    }
    drive(runner);
    timer_at(runner->timer, job->finished ? now : next);
    return NEVER;
}

static void receive(void *self, const uint8_t *bytes, size_t length, usec now)
{
    job_receive(((struct job_runner *)self)->job, bytes, length, now);
}

static void receive_break(void *self, usec now)
{
    job_receive_break(((struct job_runner *)self)->job, now);
}

/* If the device is about to be closed, this is the last chance to stop a punch. */
static void stop(void *self)
{
    struct job_runner *runner = self;
    struct buffer *last_words = &runner->job->wire->queue;
    const struct line_status status = line_status(runner->line);
    struct error cause;

    error_set(&cause, "the line was lost: %s",
              status.reason != NULL ? status.reason : "it was taken out of service");
    job_cancel(runner->job, cause.text, loop_now());
    drive(runner);
    if (last_words->length > 0)
        transport_write(runner->line->transport, buffer_bytes(last_words),
                        last_words->length);
    buffer_clear(last_words);
    timer_at(runner->timer, NEVER);
    runner->line = NULL;
    free_if_done(runner);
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
static void borrow(struct job_runner *runner, struct line *line, const char *purpose)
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
    line->running = runner;
    line->lent = purpose;
    line_set_sessions_aside(line, purpose);
    runner->line = line;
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
    const struct job_runner *runner = context;

    if (runner->job->finished)
        give_back(runner->line);
    else
        line_run(runner->line);
}

struct job_runner *job_runner_start(struct line *line, struct job *job,
                                    const char *purpose, struct error *error)
{
    if (!is_free(line, error)) {
        job->type->free(job);
        return NULL;
    }
    struct job_runner *runner = xcalloc(1, sizeof *runner);

    runner->job = job;
    runner->timer = timer_new(on_timer, runner);
    runner->garbled = line->circuit.faults[FAULT_FRAMING];
    borrow(runner, line, purpose);
    job->wire = &line->circuit.wire;
    sense(runner);
    job->type->start(job, loop_now());
    timer_soon(runner->timer);
    return runner;
}

bool job_runner_is_over(const struct job_runner *runner)
{
    return runner->line == NULL;
}

void job_runner_release(struct job_runner *runner)
{
    runner->released = true;
    if (runner->line != NULL) {
        job_cancel(runner->job, "it was cancelled", loop_now());
        timer_soon(runner->timer);
    }
    free_if_done(runner);
}
