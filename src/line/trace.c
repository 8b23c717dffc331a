#include "line/trace.h"

#include <stdlib.h>
#include <string.h>

#include "discipline/discipline.h"
#include "util/alloc.h"

enum {
    FIRST_CAPACITY = 16
};

struct mark {
    uint64_t milliseconds : 53;
    uint64_t inbound : 1;
    uint64_t is_break : 1;
    uint64_t is_secret : 1;
    uint64_t byte : 8;
};

/* The ring grows as it fills, so that a quiet line costs almost nothing. */
struct trace {
    const struct line_settings *line; /* NULL once it has ended */
    unsigned holders;                 /* besides the line */
    const char *code;                 /* NULL for the line's own */
    struct mark *ring;
    size_t capacity;
    uint64_t count;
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
    free(trace->ring);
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

static void make_room(struct trace *trace, size_t more)
{
    const size_t before = trace->capacity;

    while (trace->capacity < TRACE_SIZE && trace->capacity < trace->count + more)
        trace->capacity = GREATER(2 * trace->capacity, FIRST_CAPACITY);
    if (trace->capacity != before)
        trace->ring = xrealloc(trace->ring, trace->capacity, sizeof *trace->ring);
}

static struct mark mark_at(enum direction direction, usec wall_time)
{
    const uint64_t milliseconds = (uint64_t)(wall_time / MILLISECOND);

    return (struct mark){.milliseconds = milliseconds & ((1ULL << 53) - 1),
                         .inbound = direction == DIRECTION_IN};
}

void trace_bytes(struct trace *trace, enum direction direction, const uint8_t *bytes,
                 size_t length, usec wall_time)
{
    struct mark mark = mark_at(direction, wall_time);
    const size_t skipped = length - LESSER(length, TRACE_SIZE);

    make_room(trace, length);
    trace->count += skipped;
    for (size_t i = skipped; i < length; i++) {
        mark.byte = bytes[i];
        trace->ring[trace->count++ % TRACE_SIZE] = mark;
    }
}

void trace_break(struct trace *trace, enum direction direction, usec wall_time)
{
    struct mark mark = mark_at(direction, wall_time);

    mark.is_break = true;
    make_room(trace, 1);
    trace->ring[trace->count++ % TRACE_SIZE] = mark;
}

void trace_secret(struct trace *trace, usec wall_time)
{
    struct mark mark = mark_at(DIRECTION_IN, wall_time);

    if (trace->count > 0 && trace->ring[(trace->count - 1) % TRACE_SIZE].is_secret)
        return;
    mark.is_secret = true;
    make_room(trace, 1);
    trace->ring[trace->count++ % TRACE_SIZE] = mark;
}

void trace_set_code(struct trace *trace, const char *code)
{
    trace->code = code;
}

static usec time_of(const struct mark *mark)
{
    return (usec)mark->milliseconds * MILLISECOND;
}

/* Spells marks until the direction changes or there is a pause. */
static void read_run(const struct trace *trace, struct trace_reader *reader,
                     struct buffer *text, struct buffer *hex)
{
    const struct mark *last = &trace->ring[reader->next % TRACE_SIZE];
    struct line_settings line = *trace->line;

    if (trace->code != NULL)
        line.code = trace->code;
    for (; reader->next < trace->count; reader->next++) {
        const struct mark *mark = &trace->ring[reader->next % TRACE_SIZE];

        if (mark->inbound != last->inbound || time_of(mark) - time_of(last) >= SECOND)
            break;
        last = mark;
        /* Our break turns the line round, and what follows starts afresh. */
        if (mark->is_break && !mark->inbound)
            reader->memory = 0;
        if (mark->is_break || mark->is_secret) {
            buffer_add_text(text, mark->is_break ? "<BREAK>" : "<secret>");
            continue;
        }
        line.discipline->spell(&line, &reader->memory, mark->inbound,
                               (uint8_t)mark->byte, text);
        buffer_printf(hex, hex->length > 0 ? " %02x" : "%02x", (unsigned)mark->byte);
    }
}

void trace_read(const struct trace *trace, struct trace_reader *reader,
                void (*show)(void *context, const struct trace_run *run), void *context)
{
    const uint64_t oldest = trace->count - LESSER(trace->count, TRACE_SIZE);
    uint64_t missed = 0;

    if (reader->next < oldest) {
        missed = reader->started ? oldest - reader->next : 0;
        *reader = (struct trace_reader){.next = oldest};
    }
    reader->started = true;
    for (; reader->next < trace->count; missed = 0) {
        const struct mark first = trace->ring[reader->next % TRACE_SIZE];
        struct buffer text = {0};
        struct buffer hex = {0};

        read_run(trace, reader, &text, &hex);
        show(context, &(struct trace_run){
                          time_of(&first), first.inbound ? DIRECTION_IN : DIRECTION_OUT,
                          buffer_text(&text), buffer_text(&hex), missed});
        buffer_free(&text);
        buffer_free(&hex);
    }
}
