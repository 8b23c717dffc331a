#include "job/tape.h"

#include <stdlib.h>

#include "code/ascii.h"
#include "util/alloc.h"

/* For a mechanism to start or stop, and for an adapter to empty. */
#define SETTLE (200 * MILLISECOND)
/* A reader that does not stop is not waited for beyond this. */
#define RUN_ON_LIMIT (3 * SECOND)

enum phase {
    STARTING, /* what the discipline sent must not reach the tape */
    RUNNING,
    STOPPING, /* a reader's last frames must not reach the session */
};

/* The reader, or the punch. */
struct mechanism {
    enum tape_control control;
    uint8_t on;
    uint8_t off;
};

struct tape {
    struct job job;
    struct tape_options options;
    struct mechanism mechanism;
    usec (*run)(struct tape *self, usec now);
    struct tape_reading reading;
    struct buffer bytes; /* still to punch, or read and not yet taken */

    enum phase phase;
    usec since;
    usec last_heard;
    size_t echoes; /* our own bytes that a half-duplex loop has still to return */
    bool held;     /* by XOFF */
};

static void send_bytes(struct tape *self, const uint8_t *bytes, size_t length)
{
    wire_send(self->job.wire, bytes, length);
    if (self->options.half_duplex)
        self->echoes += length;
}

static unsigned signal_of(enum tape_control control)
{
    if (control == TAPE_BY_RTS)
        return MODEM_RTS;
    return control == TAPE_BY_DTR ? MODEM_DTR : 0;
}

unsigned tape_signals(const struct tape_options *options)
{
    return signal_of(options->reader) | signal_of(options->punch);
}

static void switch_mechanism(struct tape *self, bool on)
{
    const struct mechanism *mechanism = &self->mechanism;
    const uint8_t code =
        ascii_with_parity(on ? mechanism->on : mechanism->off,
                          self->options.even_parity ? PARITY_EVEN : PARITY_SPACE);

    if (mechanism->control == TAPE_BY_CODES)
        send_bytes(self, &code, 1);
    job_drive(&self->job, signal_of(mechanism->control), on);
}

static void stop(struct tape *self, usec now)
{
    if (self->phase == STOPPING)
        return;
    if (self->phase == RUNNING)
        switch_mechanism(self, false);
    self->phase = STOPPING;
    self->since = now;
}

static usec settled_at(const struct tape *self, usec moment)
{
    return usec_after(moment, SETTLE + 2 * self->job.wire->character_time);
}

static bool is_by_signal(const struct tape *self)
{
    return signal_of(self->mechanism.control) != 0;
}

static usec run_punch(struct tape *self, usec now)
{
    const struct wire *wire = self->job.wire;

    if (is_by_signal(self) && now < settled_at(self, self->since))
        return settled_at(self, self->since);
    if (self->bytes.length == 0) {
        /* A code follows the last frame by itself; a signal could overtake it. */
        const usec clear = wire_clear_at(wire);
        const usec end = is_by_signal(self) ? settled_at(self, clear) : clear;

        if (now >= end)
            stop(self, now);
        return usec_later(end, now);
    }
    self->job.activity = self->held ? "held by XOFF" : "sending";
    if (self->held)
        return NEVER;
    const size_t room = wire_room(wire, now);
    const size_t length = LESSER(room, self->bytes.length);
    send_bytes(self, buffer_bytes(&self->bytes), length);
    buffer_consume(&self->bytes, length);
    self->job.done += length;
    return wire_room_at(wire);
}

static usec run_reader(struct tape *self, usec now)
{
    const bool begun = self->job.done > 0;
    const usec end = begun ? self->last_heard + self->reading.quiet
                           : self->since + self->reading.wait;

    self->job.activity = begun ? "reading" : "waiting for the reader";
    if (now < end)
        return end;
    if (!begun)
        error_set(&self->job.failure,
                  "nothing was read; is a tape in the reader, and the reader on?");
    else if (self->job.done < self->reading.count)
        error_set(&self->job.failure, "the tape ended short of %zu bytes",
                  self->reading.count);
    stop(self, now);
    return now;
}

static usec wind_down(struct tape *self, usec now)
{
    const usec busy = usec_later(wire_clear_at(self->job.wire), self->last_heard);
    const usec end = usec_earlier(settled_at(self, usec_later(busy, self->since)),
                                  self->since + RUN_ON_LIMIT);

    self->job.finished = now >= end;
    return end;
}

static usec advance(struct job *job, usec now)
{
    struct tape *self = (struct tape *)job;

    if (self->phase == STARTING) {
        const usec ready = settled_at(self, wire_clear_at(job->wire));

        if (now < ready)
            return ready;
        self->phase = RUNNING;
        self->since = now;
        switch_mechanism(self, true);
    }
    return self->phase == RUNNING ? self->run(self, now) : wind_down(self, now);
}

static void take_frame(struct tape *self, uint8_t byte, usec now)
{
    if (self->job.done == TAPE_LIMIT) {
        error_set(&self->job.failure, "the tape is longer than the limit of %d bytes",
                  TAPE_LIMIT);
        stop(self, now);
        return;
    }
    buffer_add_byte(&self->bytes, byte);
    if (++self->job.done == self->reading.count)
        stop(self, now);
}

static void receive(struct job *job, uint8_t byte, usec now)
{
    struct tape *self = (struct tape *)job;
    const uint8_t code = byte & ASCII_BITS;

    self->last_heard = now;
    if (self->echoes > 0) {
        self->echoes--;
    } else if (self->run == run_punch) {
        if (self->options.xon_xoff && (code == ASCII_DC1 || code == ASCII_DC3))
            self->held = code == ASCII_DC3;
    } else if (self->phase == RUNNING ||
               (self->phase == STARTING && !self->options.half_duplex)) {
        take_frame(self, byte, now);
    }
}

static void start(struct job *job, usec now)
{
    struct tape *self = (struct tape *)job;

    job->activity = "starting";
    if (is_by_signal(self) && !job->has_signals)
        job_cancel(job, "the tape is worked by a modem signal, and the line has none",
                   now);
}

static void cancel(struct job *job, usec now)
{
    struct tape *self = (struct tape *)job;

    if (self->phase == RUNNING)
        buffer_clear(&job->wire->queue);
    stop(self, now);
}

static void release(struct job *job)
{
    buffer_free(&((struct tape *)job)->bytes);
    free(job);
}

static struct tape *tape_new(const struct framing *framing,
                             const struct tape_options *options)
{
    static const struct job_type type = {start, receive, advance, cancel, release};
    struct tape *self = xcalloc(1, sizeof *self);

    self->job = (struct job){.type = &type, .framing = *framing};
    self->options = *options;
    return self;
}

static bool check_bytes(const struct framing *framing, const struct buffer *bytes,
                        struct error *error)
{
    const uint8_t *frames = buffer_bytes(bytes);

    if (bytes->length == 0)
        return error_set(error, "the file is empty");
    if (bytes->length > TAPE_LIMIT)
        return error_set(error, "the file is longer than the limit of %d bytes",
                         TAPE_LIMIT);
    for (size_t i = 0; i < bytes->length; i++)
        if (frames[i] >> framing->data_bits != 0)
            return error_set(error,
                             "byte %zu of the file is %02X, and the line carries only "
                             "%d bits",
                             i + 1, frames[i], framing->data_bits);
    return true;
}

static void add_blanks(struct buffer *bytes, size_t count)
{
    while (count-- > 0)
        buffer_add_byte(bytes, 0);
}

struct job *tape_punch(const struct framing *framing,
                       const struct tape_options *options,
                       const struct tape_punching *punching, struct error *error)
{
    if (!check_bytes(framing, punching->bytes, error))
        return NULL;
    struct tape *self = tape_new(framing, options);

    self->run = run_punch;
    self->mechanism = (struct mechanism){options->punch, ASCII_DC2, ASCII_DC4};
    add_blanks(&self->bytes, punching->leader);
    buffer_add(&self->bytes, buffer_bytes(punching->bytes), punching->bytes->length);
    add_blanks(&self->bytes, punching->trailer);
    self->job.total = self->bytes.length;
    self->job.leaves_punch_on = options->punch == TAPE_BY_HAND;
    return &self->job;
}

struct job *tape_ipl(const struct framing *framing, const struct tape_options *options,
                     const struct buffer *record, struct error *error)
{
    struct tape_options unpunched = *options;

    if (framing->data_bits != 8) {
        error_set(error, "an IPL record needs 8 bits, and the line carries %d",
                  framing->data_bits);
        return NULL;
    }
    if (record->length > TAPE_IPL_RECORD) {
        error_set(error, "an IPL record has %d bytes, and the file has %zu",
                  TAPE_IPL_RECORD, record->length);
        return NULL;
    }
    unpunched.punch = TAPE_BY_HAND;
    struct job *job = tape_punch(
        framing, &unpunched,
        &(struct tape_punching){record, 0, TAPE_IPL_RECORD - record->length}, error);

    if (job != NULL)
        job->leaves_punch_on = false;
    return job;
}

size_t tape_count_stops(const struct buffer *bytes)
{
    size_t stops = 0;

    for (size_t i = 0; i < bytes->length; i++)
        stops += (buffer_bytes(bytes)[i] & ASCII_BITS) == ASCII_DC4;
    return stops;
}

struct job *tape_read(const struct framing *framing, const struct tape_options *options,
                      const struct tape_reading *reading)
{
    struct tape *self = tape_new(framing, options);

    self->run = run_reader;
    self->mechanism = (struct mechanism){options->reader, ASCII_DC1, ASCII_DC3};
    self->reading = *reading;
    self->job.total = reading->count;
    return &self->job;
}

struct buffer *tape_bytes_read(struct job *job)
{
    return &((struct tape *)job)->bytes;
}
