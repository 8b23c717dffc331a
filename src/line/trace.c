#include "line/trace.h"

#include <stdlib.h>
#include <string.h>

#include "discipline/circuit.h"
#include "discipline/discipline.h"
#include "util/alloc.h"

enum {
    FIRST_CAPACITY = 16
};

enum kind {
    KIND_BYTES,
    KIND_BREAK,
    KIND_SECRET,
    KIND_CHECK, /* one byte of a secret's block check */
};

/* Characters that were read or written at once. A break or secret counts as one. */
struct burst {
    uint64_t milliseconds : 48;
    uint64_t inbound : 1;
    uint64_t kind : 2;
    uint64_t length : 13;
};

_Static_assert(TRACE_SIZE < 1 << 13, "a burst may fill the trace");

/* Both rings grow as they fill, so that a quiet line costs almost nothing. */
struct trace {
    const struct line_settings *line; /* NULL once it has ended */
    unsigned holders;                 /* besides the line */
    const char *code;                 /* NULL for the line's own */

    uint8_t *bytes;
    size_t capacity;
    uint64_t count;

    struct burst *bursts; /* together they cover exactly the bytes that are kept */
    size_t burst_capacity;
    size_t first_burst;
    size_t burst_count;

    uint32_t sift_memory;
    uint8_t undecided[MOST_UNDECIDED]; /* concealed bytes that may yet prove control */
    size_t undecided_count;
};

/* The next burst, and the number of its first character. */
struct cursor {
    size_t burst;
    uint64_t start;
};

struct trace *trace_new(const struct line_settings *line)
{
    struct trace *trace = xcalloc(1, sizeof *trace);

    trace->line = line;
    return trace;
}

void trace_hold(struct trace *trace)
{
    trace->holders++;
}

void trace_release(struct trace *trace)
{
    if (trace->holders-- > 0)
        return;
    free(trace->bytes);
    free(trace->bursts);
    free(trace);
}

void trace_end(struct trace *trace)
{
    trace->line = NULL;
    trace_release(trace);
}

bool trace_has_ended(const struct trace *trace)
{
    return trace->line == NULL;
}

bool trace_follow(struct trace *trace, const struct line_settings *line)
{
    if (line->discipline != trace->line->discipline ||
        strcmp(line->code, trace->line->code) != 0)
        return false;
    trace->line = line;
    return true;
}

static size_t kept(const struct trace *trace)
{
    return (size_t)LESSER(trace->count, TRACE_SIZE);
}

/* The oldest is number 0. */
static struct burst *burst_at(const struct trace *trace, size_t number)
{
    return &trace->bursts[(trace->first_burst + number) & (trace->burst_capacity - 1)];
}

static void forget_oldest(struct trace *trace, size_t characters)
{
    while (characters > 0) {
        struct burst *oldest = burst_at(trace, 0);

        if (oldest->length > characters) {
            oldest->length = (oldest->length - characters) % TRACE_SIZE;
            return;
        }
        characters -= oldest->length;
        trace->first_burst++;
        trace->burst_count--;
    }
}

static void grow_bursts(struct trace *trace)
{
    const size_t capacity = GREATER(2 * trace->burst_capacity, FIRST_CAPACITY);
    struct burst *bursts = xcalloc(capacity, sizeof *bursts);

    for (size_t i = 0; i < trace->burst_count; i++)
        bursts[i] = *burst_at(trace, i);
    free(trace->bursts);
    trace->bursts = bursts;
    trace->burst_capacity = capacity;
    trace->first_burst = 0;
}

static void add_burst(struct trace *trace, enum kind kind, enum direction direction,
                      size_t length, usec wall_time)
{
    const uint64_t milliseconds = (uint64_t)(wall_time / MILLISECOND);

    if (kept(trace) + length > TRACE_SIZE)
        forget_oldest(trace, kept(trace) + length - TRACE_SIZE);
    if (trace->burst_count == trace->burst_capacity)
        grow_bursts(trace);
    *burst_at(trace, trace->burst_count++) =
        (struct burst){.milliseconds = milliseconds & ((1ULL << 48) - 1),
                       .inbound = direction == DIRECTION_IN,
                       .kind = kind & 3,
                       .length = length & ((1U << 13) - 1)};
}

static void make_room(struct trace *trace, size_t more)
{
    const size_t before = trace->capacity;

    while (trace->capacity < TRACE_SIZE && trace->capacity < trace->count + more)
        trace->capacity = GREATER(2 * trace->capacity, FIRST_CAPACITY);
    if (trace->capacity != before)
        trace->bytes = xrealloc(trace->bytes, trace->capacity, 1);
}

static void add_bytes(struct trace *trace, enum direction direction,
                      const uint8_t *bytes, size_t length, usec wall_time)
{
    const size_t tail = LESSER(length, TRACE_SIZE);
    const size_t place = (trace->count + length - tail) % TRACE_SIZE;
    const size_t unwrapped = LESSER(tail, TRACE_SIZE - place);

    if (length == 0)
        return;
    add_burst(trace, KIND_BYTES, direction, tail, wall_time);
    make_room(trace, length);
    memcpy(trace->bytes + place, bytes + length - tail, unwrapped);
    memcpy(trace->bytes, bytes + length - tail + unwrapped, tail - unwrapped);
    trace->count += length;
}

void trace_break(struct trace *trace, enum direction direction, usec wall_time)
{
    add_burst(trace, KIND_BREAK, direction, 1, wall_time);
    trace->count++;
}

static void add_secret(struct trace *trace, usec wall_time)
{
    if (trace->count > 0 &&
        burst_at(trace, trace->burst_count - 1)->kind == KIND_SECRET)
        return;
    add_burst(trace, KIND_SECRET, DIRECTION_IN, 1, wall_time);
    trace->count++;
}

static enum sifted sift(struct trace *trace, bool inbound, uint8_t byte)
{
    return trace->line->discipline->sift(trace->line, &trace->sift_memory, inbound,
                                         byte);
}

static void keep_sift_in_step(struct trace *trace, bool inbound, const uint8_t *bytes,
                              size_t length)
{
    if (trace->line->discipline->sift_is_stateless)
        return;
    for (size_t i = 0; i < length; i++)
        sift(trace, inbound, bytes[i]);
}

void trace_output(struct trace *trace, const uint8_t *bytes, size_t length,
                  usec wall_time)
{
    keep_sift_in_step(trace, false, bytes, length);
    add_bytes(trace, DIRECTION_OUT, bytes, length, wall_time);
}

static void settle_undecided(struct trace *trace, bool are_control, usec wall_time)
{
    if (are_control)
        add_bytes(trace, DIRECTION_IN, trace->undecided, trace->undecided_count,
                  wall_time);
    else if (trace->undecided_count > 0)
        add_secret(trace, wall_time);
    trace->undecided_count = 0;
}

static void add_concealed(struct trace *trace, uint8_t byte, usec wall_time)
{
    const enum sifted sifted = sift(trace, true, byte);

    if (sifted == SIFTED_UNDECIDED && trace->undecided_count < MOST_UNDECIDED) {
        trace->undecided[trace->undecided_count++] = byte;
        return;
    }
    settle_undecided(trace, sifted == SIFTED_SEQUENCE, wall_time);
    if (sifted == SIFTED_CONTROL || sifted == SIFTED_SEQUENCE) {
        add_bytes(trace, DIRECTION_IN, &byte, 1, wall_time);
    } else if (sifted == SIFTED_CHECK) {
        add_burst(trace, KIND_CHECK, DIRECTION_IN, 1, wall_time);
        trace->count++;
    } else {
        add_secret(trace, wall_time);
    }
}

/* Who is sending is known only to the discipline, so one secret hides all text. */
void trace_input(struct trace *trace, const struct circuit *circuit,
                 const uint8_t *bytes, size_t length, usec wall_time)
{
    bool concealed = false;

    for (size_t i = 0; i < circuit->station_count; i++)
        concealed |= secrecy_conceals(&circuit->stations[i]->secrecy);
    if (concealed) {
        for (size_t i = 0; i < length; i++)
            add_concealed(trace, bytes[i], wall_time);
        return;
    }
    settle_undecided(trace, false, wall_time);
    keep_sift_in_step(trace, true, bytes, length);
    add_bytes(trace, DIRECTION_IN, bytes, length, wall_time);
}

void trace_set_code(struct trace *trace, const char *code)
{
    trace->code = code;
}

static usec time_of(const struct burst *burst)
{
    return (usec)burst->milliseconds * MILLISECOND;
}

/* Moves on to the burst that holds a character. */
static const struct burst *seek(const struct trace *trace, struct cursor *cursor,
                                uint64_t character)
{
    while (cursor->start <= character)
        cursor->start += burst_at(trace, cursor->burst++)->length;
    return burst_at(trace, cursor->burst - 1);
}

/* The speller is given a byte in its place, to keep it in step. */
static void spell_hidden_check(const struct line_settings *line, uint32_t *memory,
                               struct buffer *text)
{
    struct buffer ignored = {0};

    line->discipline->spell(line, memory, true, 0, &ignored);
    buffer_free(&ignored);
    buffer_add_text(text, "<check>");
}

/* Spells characters until the direction changes or there is a pause. */
static void read_run(const struct trace *trace, struct trace_reader *reader,
                     struct cursor *cursor, struct buffer *text, struct buffer *hex)
{
    const struct burst *last = seek(trace, cursor, reader->next);
    struct line_settings line = *trace->line;

    if (trace->code != NULL)
        line.code = trace->code;
    for (; reader->next < trace->count; reader->next++) {
        const struct burst *burst = seek(trace, cursor, reader->next);

        if (burst->inbound != last->inbound || time_of(burst) - time_of(last) >= SECOND)
            break;
        last = burst;
        /* Our break turns the line round, and what follows starts afresh. */
        if (burst->kind == KIND_BREAK && !burst->inbound)
            reader->memory = 0;
        if (burst->kind == KIND_CHECK) {
            spell_hidden_check(&line, &reader->memory, text);
            continue;
        }
        if (burst->kind != KIND_BYTES) {
            buffer_add_text(text, burst->kind == KIND_BREAK ? "<BREAK>" : "<secret>");
            continue;
        }
        const uint8_t byte = trace->bytes[reader->next % TRACE_SIZE];

        line.discipline->spell(&line, &reader->memory, burst->inbound, byte, text);
        buffer_printf(hex, hex->length > 0 ? " %02x" : "%02x", (unsigned)byte);
    }
}

void trace_read(const struct trace *trace, struct trace_reader *reader,
                void (*show)(void *context, const struct trace_run *run), void *context)
{
    const uint64_t oldest = trace->count - kept(trace);
    struct cursor cursor = {.start = oldest};
    uint64_t missed = 0;

    if (reader->next < oldest) {
        missed = reader->started ? oldest - reader->next : 0;
        *reader = (struct trace_reader){.next = oldest};
    }
    reader->started = true;
    for (; reader->next < trace->count; missed = 0) {
        const struct burst first = *seek(trace, &cursor, reader->next);
        struct buffer text = {0};
        struct buffer hex = {0};

        read_run(trace, reader, &cursor, &text, &hex);
        show(context, &(struct trace_run){
                          time_of(&first), first.inbound ? DIRECTION_IN : DIRECTION_OUT,
                          buffer_text(&text), buffer_text(&hex), missed});
        buffer_free(&text);
        buffer_free(&hex);
    }
}
