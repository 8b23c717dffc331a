#include "job/wrap.h"

#include <stdlib.h>
#include <string.h>

#include "util/alloc.h"

#define PATIENCE (300 * MILLISECOND)
#define PROBE_PATIENCE (700 * MILLISECOND)
#define BURST_TIME SECOND
#define PATTERN_TIME (2 * SECOND)
#define SIGNAL_PATIENCE (600 * MILLISECOND)
#define SIGNAL_POLL (20 * MILLISECOND)
/* Enough for two stop bits in place of 1.5, and for a USB adapter's latency. */
#define SPEED_TOLERANCE 0.08

enum {
    PROBES = 2,
    ROUND = 256,
    STRAYS = 16, /* so many characters beyond those sent are worth waiting for */
    LEAST_BURST = 8,
    MOST_BURST = 16384,
    MOST_DEFAULT_COUNT = 16384,
    OUTPUTS = MODEM_DTR | MODEM_RTS,
    INPUTS = MODEM_CTS | MODEM_DSR | MODEM_CARRIER,
};

enum phase {
    SETTLING, /* what the discipline sent is still coming back */
    PROBING,
    TIMING,
    COMPARING,
    SIGNALLING,
};

static const struct {
    unsigned driven;
    unsigned expected;
} signal_steps[] = {
    {MODEM_DTR, MODEM_DSR | MODEM_CARRIER},
    {MODEM_RTS, MODEM_CTS},
    {OUTPUTS, INPUTS},
};

struct wrap {
    struct job job;
    struct wrap_report report;
    enum phase phase;
    size_t step; /* the probe, or the row of signal_steps */
    size_t count;
    uint8_t values[UINT8_MAX + 1];
    bool spare_signals;
    unsigned signals_before;

    /* Data goes in rounds, each of which comes back before the next is sent. */
    struct buffer sent;
    struct buffer heard;
    usec patience;
    usec began;
    usec first_heard;
    usec last_heard;
    size_t heard_first; /* characters that came together at first_heard */
};

/* Each bit alone comes first, set and clear, for a line too slow to take them all. */
static void order_values(struct wrap *self)
{
    const uint8_t mask = job_mask(&self->job);
    size_t count = 0;

    for (unsigned bit = 1; bit <= mask; bit <<= 1) {
        self->values[count++] = (uint8_t)bit;
        self->values[count++] = (uint8_t)(mask ^ bit);
    }
    self->values[count++] = mask;
    for (int value = 0; value < mask; value++)
        if (memchr(self->values, value, count) == NULL)
            self->values[count++] = (uint8_t)value;
}

static uint8_t pattern(const struct wrap *self, size_t place)
{
    return (place % 2 == 0 ? 0x55 : 0xAA) & job_mask(&self->job);
}

static void begin(struct wrap *self, enum phase phase, const char *activity, usec now)
{
    self->phase = phase;
    self->job.activity = activity;
    self->began = self->last_heard = now;
    buffer_clear(&self->sent);
    buffer_clear(&self->heard);
}

static void send_byte(struct wrap *self, uint8_t byte)
{
    buffer_add_byte(&self->sent, byte);
    wire_send_byte(self->job.wire, byte);
}

/* All ones is a rub-out or a letters shift: a terminal that gets it prints nothing. */
static void send_probe(struct wrap *self, usec now)
{
    begin(self, PROBING, "looking for the plug", now);
    self->patience = PROBE_PATIENCE;
    self->step++;
    send_byte(self, job_mask(&self->job));
}

/* Unpaced, so that the adapter sets the time. */
static void send_burst(struct wrap *self, usec now)
{
    const size_t fit = (size_t)(BURST_TIME / self->job.wire->character_time);

    self->patience = PATIENCE + 2 * (now - self->began);
    self->job.garbled = self->job.breaks = 0;
    self->job.wire->paced = false;
    begin(self, TIMING, "timing the loop", now);
    while (self->sent.length < LESSER(GREATER(fit, LEAST_BURST), MOST_BURST))
        send_byte(self, pattern(self, self->sent.length));
}

static void send_round(struct wrap *self, usec now)
{
    const size_t values = self->report.values;
    const size_t done = self->job.done;

    begin(self, COMPARING, done < values ? "sending values" : "sending the pattern",
          now);
    for (size_t at = done; at < LESSER(done + ROUND, self->job.total); at++)
        send_byte(self, at < values ? self->values[at] : pattern(self, at - values));
}

static void drive(struct wrap *self, unsigned raised)
{
    job_drive(&self->job, OUTPUTS & raised, true);
    job_drive(&self->job, OUTPUTS & ~raised, false);
}

static void finish(struct wrap *self)
{
    struct wrap_report *report = &self->report;
    struct tally *tally = &report->tally;

    if (self->phase == SIGNALLING)
        drive(self, self->signals_before);
    tally_end_run(tally);
    report->errors = tally->changed + tally->lost + tally->inserted +
                     self->job.garbled + self->job.breaks;
    report->passed = !job_has_failed(&self->job) && report->errors == 0 &&
                     !report->speed_is_wrong && report->wrong_signals == 0;
    self->job.finished = true;
}

static void end_probe(struct wrap *self, usec now)
{
    const uint8_t probe = job_mask(&self->job);
    const uint8_t *heard = buffer_bytes(&self->heard);

    if (self->heard.length == 1 && heard[0] == probe) {
        send_burst(self, now);
    } else if (self->step < PROBES) {
        send_probe(self, now);
    } else if (self->heard.length == 0) {
        error_set(&self->job.failure,
                  "nothing came back; is a loop-back plug on the line?");
        finish(self);
    } else {
        error_set(&self->job.failure,
                  "%02X was sent and %02X%s came back; the loop is faulty, or "
                  "something other than a loop-back plug is on the line",
                  probe, heard[0], self->heard.length > 1 ? " and more" : "");
        finish(self);
    }
}

/* From the first arrival to the last, which leaves out the delay of the circuit. */
static double measure_character_time(const struct wrap *self)
{
    const size_t later = self->heard.length - self->heard_first;

    if (later > 0)
        return (double)(self->last_heard - self->first_heard) / (double)later;
    return (double)(self->last_heard - self->began + 1) / (double)self->heard.length;
}

static void end_burst(struct wrap *self)
{
    struct job *job = &self->job;
    const double measured = measure_character_time(self);
    const double speed = framing_bits(&job->framing) * (double)SECOND / measured;
    const double ratio = speed / job->framing.speed;
    const bool differs = ratio < 1 - SPEED_TOLERANCE || ratio > 1 + SPEED_TOLERANCE;

    self->report.speed = speed;
    self->report.speed_is_wrong = job->has_signals && differs;
    /* Pacing would only slow down a loop that has been seen to be faster. */
    job->wire->paced = ratio <= 1 + SPEED_TOLERANCE;
    if (self->count == 0) {
        const size_t fit = (size_t)((double)PATTERN_TIME / measured);
        const size_t least = 2 * (size_t)job->framing.data_bits + 2;

        self->count = LESSER(GREATER(fit, least), MOST_DEFAULT_COUNT);
    }
    self->report.values = LESSER(self->count, job_mask(job) + 1U);
    job->total = self->report.values + self->count;
}

static void begin_signal_step(struct wrap *self, size_t step, usec now)
{
    begin(self, SIGNALLING, "trying the modem signals", now);
    self->step = step;
    drive(self, signal_steps[step].driven);
}

static void end_round(struct wrap *self, usec now)
{
    struct job *job = &self->job;

    if (self->heard.length == 0) {
        error_set(&job->failure, "the loop opened after %llu characters",
                  (unsigned long long)self->report.tally.sent);
        finish(self);
        return;
    }
    tally_compare(&self->report.tally, &self->sent, &self->heard);
    if (self->phase == TIMING)
        end_burst(self);
    else
        job->done += self->sent.length;

    if (job->done < job->total) {
        send_round(self, now);
    } else if (job->has_signals && !self->spare_signals) {
        self->report.signals_tried = true;
        self->signals_before = job->sensed;
        begin_signal_step(self, 0, now);
    } else {
        finish(self);
    }
}

static usec check_signals(struct wrap *self, usec now)
{
    const unsigned wrong =
        (self->job.sensed & INPUTS) ^ signal_steps[self->step].expected;

    if (now == self->began || (wrong != 0 && now < self->began + SIGNAL_PATIENCE))
        return now + SIGNAL_POLL;
    self->report.wrong_signals |= wrong;
    if (self->step + 1 < COUNT(signal_steps))
        begin_signal_step(self, self->step + 1, now);
    else
        finish(self);
    return now;
}

static usec round_ends_at(const struct wrap *self, usec now)
{
    const struct wire *wire = self->job.wire;
    const size_t length = self->sent.length;

    if (length > 0 && self->heard.length == length &&
        memcmp(buffer_bytes(&self->sent), buffer_bytes(&self->heard), length) == 0)
        return now;
    return usec_later(wire->clear_at, self->last_heard) + self->patience +
           2 * wire->character_time;
}

static usec advance(struct job *job, usec now)
{
    struct wrap *self = (struct wrap *)job;

    if (self->phase == SIGNALLING)
        return check_signals(self, now);
    const usec end = round_ends_at(self, now);
    if (now < end)
        return end;
    /* Whatever the far end would not take counts as lost. */
    buffer_clear(&job->wire->queue);
    if (self->phase == SETTLING)
        send_probe(self, now);
    else if (self->phase == PROBING)
        end_probe(self, now);
    else
        end_round(self, now);
    return now;
}

static void receive(struct job *job, uint8_t byte, usec now)
{
    struct wrap *self = (struct wrap *)job;

    if (self->heard.length >= 2 * self->sent.length + STRAYS)
        return;
    if (self->heard.length == 0)
        self->first_heard = now;
    buffer_add_byte(&self->heard, byte);
    if (now == self->first_heard)
        self->heard_first = self->heard.length;
    self->last_heard = now;
}

static void start(struct job *job, usec now)
{
    begin((struct wrap *)job, SETTLING, "waiting for quiet", now);
}

static void cancel(struct job *job, usec now)
{
    (void)now;
    buffer_clear(&job->wire->queue);
    finish((struct wrap *)job);
}

static void release(struct job *job)
{
    struct wrap *self = (struct wrap *)job;

    buffer_free(&self->sent);
    buffer_free(&self->heard);
    free(self);
}

struct job *wrap_new(const struct framing *framing, size_t count, bool spare_signals)
{
    static const struct job_type type = {start, receive, advance, cancel, release};
    struct wrap *self = xcalloc(1, sizeof *self);

    self->job = (struct job){.type = &type, .framing = *framing};
    self->report.tally.data_bits = framing->data_bits;
    self->count = count;
    self->spare_signals = spare_signals;
    self->patience = PATIENCE;
    order_values(self);
    return &self->job;
}

const struct wrap_report *wrap_report(const struct job *job)
{
    return &((const struct wrap *)job)->report;
}
