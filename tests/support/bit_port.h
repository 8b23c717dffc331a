/*
 * A serial port with simulated terminals on it. Each side's characters become levels on
 * a wire, and the other side samples them as a UART does, so a wrong speed or framing
 * gives true garbage, framing errors and breaks. A synchronous line is taken to have a
 * converter, and is carried with one stop bit.
 *
 * After any call, call bit_port_advance, and bit_port_read until it has nothing.
 */
#ifndef SUPPORT_BIT_PORT_H
#define SUPPORT_BIT_PORT_H

#include "sim/sim_line.h"

enum bit_port_kind {
    BIT_PORT_BYTE,
    BIT_PORT_FRAMING_ERROR, /* a byte whose stop bit was a space */
    BIT_PORT_BREAK,         /* the same, and all its other bits were too */
};

struct bit_port_event {
    enum bit_port_kind kind;
    uint8_t byte;
    usec at; /* the middle of its stop bit */
};

struct bit_port;

/* Connects a line that has its terminals, and is not fast. The port begins at 9600,
 * with eight bits. The line is still the caller's to type on, and to free. */
struct bit_port *bit_port_new(struct sim_line *line, usec now);
void bit_port_free(struct bit_port *port);

/* What has already been written keeps its own framing. */
void bit_port_set(struct bit_port *port, const struct framing *framing, usec now);
void bit_port_write(struct bit_port *port, const uint8_t *bytes, size_t length,
                    usec now);
void bit_port_write_break(struct bit_port *port, usec length, usec now);

/* Runs the wire and the terminals up to `now`, and returns the next deadline. */
usec bit_port_advance(struct bit_port *port, usec now);
bool bit_port_read(struct bit_port *port, struct bit_port_event *event);

#endif
