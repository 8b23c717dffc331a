#include "support/bit_port.h"

#include <stdlib.h>
#include <string.h>

#include "util/alloc.h"

/* A stretch of space. Its times are microseconds, with their fractions. */
struct space {
    double from;
    double to;
};

/* One direction: the levels on it, and the UART at its far end. */
struct lead {
    struct buffer spaces; /* in order; the first begins the next character */
    double free_at;
    struct framing receiver;
};

struct bit_port {
    struct sim_line *line;
    struct lead out;
    struct lead in;
    bool two_wire;
    struct buffer events;
    usec now;
};

static double bit_time(const struct framing *framing)
{
    return (double)SECOND / framing->speed;
}

static size_t space_count(const struct lead *lead)
{
    return lead->spaces.length / sizeof(struct space);
}

static struct space space_at(const struct lead *lead, size_t place)
{
    struct space space;

    memcpy(&space, buffer_bytes(&lead->spaces) + place * sizeof space, sizeof space);
    return space;
}

/* Where two senders overlap, space wins. */
static void add_space(struct lead *lead, struct space space)
{
    struct buffer later = {0};

    for (size_t count; (count = space_count(lead)) > 0;) {
        const struct space last = space_at(lead, count - 1);

        if (last.to < space.from)
            break;
        buffer_truncate(&lead->spaces, (count - 1) * sizeof last);
        if (last.from > space.to)
            buffer_add(&later, &last, sizeof last);
        else
            space = (struct space){LESSER(last.from, space.from),
                                   GREATER(last.to, space.to)};
    }
    buffer_add(&lead->spaces, &space, sizeof space);
    for (size_t end = later.length; end > 0; end -= sizeof space)
        buffer_add(&lead->spaces, buffer_bytes(&later) + end - sizeof space,
                   sizeof space);
    buffer_free(&later);
}

/* Returns when the symbol has ended. */
static double draw(struct lead *lead, const struct framing *framing,
                   const struct cable_symbol *symbol, double start)
{
    const double bit = bit_time(framing);
    const unsigned levels = (unsigned)symbol->byte << 1; /* after the start bit */

    if (symbol->is_break) {
        add_space(lead, (struct space){start, start + (double)symbol->duration});
        return start + (double)symbol->duration + bit;
    }
    for (int i = 0; i <= framing->data_bits; i++)
        if ((levels >> i & 1) == 0)
            add_space(lead, (struct space){start + i * bit, start + (i + 1) * bit});
    return start + (1 + framing->data_bits + GREATER(framing->stop_bits, 1)) * bit;
}

static bool is_mark(const struct lead *lead, double moment)
{
    for (size_t i = 0; i < space_count(lead) && space_at(lead, i).from <= moment; i++)
        if (moment < space_at(lead, i).to)
            return false;
    return true;
}

/* The middle of a bit of the next character. Its start bit is 0. */
static double middle(const struct lead *lead, int bit)
{
    return space_at(lead, 0).from + (bit + 0.5) * bit_time(&lead->receiver);
}

/* A start bit that is gone by its middle was a glitch. */
static int last_bit(const struct lead *lead)
{
    return is_mark(lead, middle(lead, 0)) ? 0 : lead->receiver.data_bits + 1;
}

static usec due(const struct lead *lead)
{
    return space_count(lead) == 0 ? NEVER : (usec)middle(lead, last_bit(lead)) + 1;
}

/* The receiver then waits for the next change from mark to space. */
static bool sample(struct lead *lead, usec now, struct bit_port_event *event)
{
    while (due(lead) <= now) {
        const int last = last_bit(lead);
        const double end = middle(lead, last);

        *event = (struct bit_port_event){.at = due(lead)};
        for (int i = 1; i < last; i++)
            event->byte |= (uint8_t)(is_mark(lead, middle(lead, i)) << (i - 1));
        if (!is_mark(lead, end))
            event->kind = event->byte == 0 ? BIT_PORT_BREAK : BIT_PORT_FRAMING_ERROR;
        while (space_count(lead) > 0 && space_at(lead, 0).from <= end)
            buffer_consume(&lead->spaces, sizeof(struct space));
        if (last > 0)
            return true;
    }
    return false;
}

struct bit_port *bit_port_new(struct sim_line *line, usec now)
{
    struct bit_port *port = xcalloc(1, sizeof *port);

    port->line = line;
    port->now = now;
    port->out.receiver = sim_line_station(line, 0)->framing;
    port->in.receiver = (struct framing){.speed = 9600, .data_bits = 8, .stop_bits = 1};
    /* An echo is the wire's doing, and is right at any speed. */
    for (size_t i = 0; i < sim_line_size(line); i++) {
        port->two_wire |= sim_line_station(line, i)->two_wire;
        sim_line_station(line, i)->two_wire = false;
    }
    sim_line_connect(line, true, now);
    return port;
}

void bit_port_free(struct bit_port *port)
{
    buffer_free(&port->out.spaces);
    buffer_free(&port->in.spaces);
    buffer_free(&port->events);
    free(port);
}

/* Does what is due at the port's own time, and returns the next deadline. */
static usec step(struct bit_port *port)
{
    struct bit_port_event event;
    struct cable_symbol symbol;

    while (sample(&port->out, port->now, &event)) {
        if (event.kind == BIT_PORT_BREAK)
            sim_line_receive_break(port->line, port->now);
        else
            sim_line_receive(port->line, &event.byte, 1, port->now);
    }
    const usec next = sim_line_advance(port->line, port->now);

    while (sim_line_take(port->line, &symbol))
        port->in.free_at = draw(&port->in, &port->out.receiver, &symbol,
                                GREATER((double)port->now, port->in.free_at));
    while (sample(&port->in, port->now, &event))
        buffer_add(&port->events, &event, sizeof event);
    return usec_earlier(next, usec_earlier(due(&port->out), due(&port->in)));
}

usec bit_port_advance(struct bit_port *port, usec now)
{
    usec next = step(port);

    while (port->now < now) {
        port->now = usec_earlier(next, now);
        next = step(port);
    }
    return next;
}

void bit_port_set(struct bit_port *port, const struct framing *framing, usec now)
{
    bit_port_advance(port, now);
    port->in.receiver = *framing;
}

static void put(struct bit_port *port, const struct cable_symbol *symbol, usec now)
{
    const double start = GREATER((double)now, port->out.free_at);

    port->out.free_at = draw(&port->out, &port->in.receiver, symbol, start);
    if (port->two_wire)
        draw(&port->in, &port->in.receiver, symbol, start);
}

void bit_port_write(struct bit_port *port, const uint8_t *bytes, size_t length,
                    usec now)
{
    bit_port_advance(port, now);
    for (size_t i = 0; i < length; i++)
        put(port, &(struct cable_symbol){.byte = bytes[i]}, now);
}

void bit_port_write_break(struct bit_port *port, usec length, usec now)
{
    bit_port_advance(port, now);
    put(port, &(struct cable_symbol){.is_break = true, .duration = length}, now);
}

bool bit_port_read(struct bit_port *port, struct bit_port_event *event)
{
    if (port->events.length == 0)
        return false;
    memcpy(event, buffer_bytes(&port->events), sizeof *event);
    buffer_consume(&port->events, sizeof *event);
    return true;
}
