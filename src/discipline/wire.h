/*
 * Bytes on their way to the line, released no faster than the line can carry them.
 * What has been released cannot be called back, so it is kept to 100 ms or two
 * characters: that is how far a printer runs on after an attention.
 */
#ifndef DISCIPLINE_WIRE_H
#define DISCIPLINE_WIRE_H

#include "util/buffer.h"
#include "util/framing.h"

/* As long as a USB adapter may sit on a byte. */
#define WIRE_ADAPTER_DELAY (30 * MILLISECOND)

/* Pauses for a printer that needs them, and the bytes that end its lines. */
struct wire_delays {
    usec character;
    usec line;
    uint8_t mask; /* of the bits that are not parity */
    uint8_t carriage_return;
    uint8_t line_feed;
};

struct wire {
    struct buffer queue;
    usec character_time;
    usec clear_at;     /* when what has been released will have left */
    usec break_length; /* of a break that is to go before the queue */
    usec held_until;   /* nothing is released before this */
    bool paced;
    bool whole; /* set by a discipline whose transmissions must each be one write */
    struct wire_delays delays; /* set by its owner; zeroed, there are none */
    uint8_t last;              /* the latest byte to be released, if `has_released` */
    bool has_released;
};

void wire_init(struct wire *wire, const struct framing *framing, bool paced);
void wire_free(struct wire *wire);

/* For the discipline. */

void wire_send(struct wire *wire, const void *bytes, size_t length);
void wire_send_byte(struct wire *wire, uint8_t byte);
/* Only when the wire is drained. */
void wire_send_break(struct wire *wire, usec length);
/* Puts off whatever is sent next. Only when the wire is drained. */
void wire_hold(struct wire *wire, usec until);
/* Whether everything has been released. */
bool wire_is_drained(const struct wire *wire);
/* When the last byte will have left; NEVER until the wire is drained. */
usec wire_clear_at(const struct wire *wire);
/* How many more bytes could be released now, and when to ask again if none. */
size_t wire_room(const struct wire *wire, usec now);
usec wire_room_at(const struct wire *wire);

/* For whoever drives the transport. */

/* The length of a break to send now, or 0. */
usec wire_release_break(struct wire *wire, usec now);
/* How many bytes at the front of the queue to send now. */
size_t wire_due(const struct wire *wire, usec now);
void wire_release(struct wire *wire, size_t length, usec now);
/* When more will be due. */
usec wire_due_at(const struct wire *wire);

#endif
