#include "discipline/wire.h"

#define LEAD (100 * MILLISECOND)

enum {
    UNPACED_ROOM = 65536,
    DELAYED_ROOM = 64,
    KEPT_CAPACITY = 1024,
};

void wire_init(struct wire *wire, const struct framing *framing, bool paced)
{
    *wire = (struct wire){.character_time = framing_character_time(framing),
                          .paced = paced};
}

void wire_free(struct wire *wire)
{
    buffer_free(&wire->queue);
}

void wire_send(struct wire *wire, const void *bytes, size_t length)
{
    buffer_add(&wire->queue, bytes, length);
}

void wire_send_byte(struct wire *wire, uint8_t byte)
{
    buffer_add_byte(&wire->queue, byte);
}

void wire_send_break(struct wire *wire, usec length)
{
    wire->break_length = length;
}

void wire_hold(struct wire *wire, usec until)
{
    wire->held_until = until;
}

bool wire_is_drained(const struct wire *wire)
{
    return wire->queue.length == 0 && wire->break_length == 0;
}

usec wire_clear_at(const struct wire *wire)
{
    return wire_is_drained(wire) ? wire->clear_at : NEVER;
}

static usec lead(const struct wire *wire)
{
    return usec_later(LEAD, 2 * wire->character_time);
}

static size_t allowance(const struct wire *wire, usec now)
{
    if (now < wire->held_until)
        return 0;
    if (!wire->paced)
        return UNPACED_ROOM;
    const usec spare = lead(wire) - usec_later(wire->clear_at - now, 0);
    return spare > 0 ? (size_t)(spare / wire->character_time) : 0;
}

/* Topping up at half empty keeps the line busy with the fewest wake-ups. */
static usec refill_at(const struct wire *wire)
{
    return usec_later(wire->clear_at - (wire->paced ? lead(wire) / 2 : 0),
                      wire->held_until);
}

size_t wire_room(const struct wire *wire, usec now)
{
    size_t allowed = allowance(wire, now);

    /* What waits out a pause cannot be called back either. */
    if (wire->delays.line > 0)
        allowed = LESSER(allowed, (size_t)DELAYED_ROOM);
    if (wire->delays.character > 0)
        allowed = LESSER(allowed, (size_t)1);
    return allowed - LESSER(allowed, wire->queue.length);
}

usec wire_room_at(const struct wire *wire)
{
    return wire_is_drained(wire) ? refill_at(wire) : NEVER;
}

usec wire_release_break(struct wire *wire, usec now)
{
    const usec length = wire->break_length;

    if (length > 0)
        wire->clear_at = usec_later(wire->clear_at, now) + length;
    wire->break_length = 0;
    return length;
}

/* A return and its line feed are one line end, and a return alone is another. */
static usec pause_between(const struct wire_delays *delays, uint8_t last, uint8_t next)
{
    const bool ends_line = (last & delays->mask) == delays->line_feed ||
                           ((last & delays->mask) == delays->carriage_return &&
                            (next & delays->mask) != delays->line_feed);

    return delays->character + (ends_line ? delays->line : 0);
}

/* When the pause before the queue's first byte is over; 0 if it has none. */
static usec pause_ends_at(const struct wire *wire)
{
    if (!wire->has_released || wire->queue.length == 0)
        return 0;
    const usec pause =
        pause_between(&wire->delays, wire->last, buffer_bytes(&wire->queue)[0]);
    return pause > 0 ? wire->clear_at + pause : 0;
}

/* How many of the queue's first `most` bytes have no pause between them. */
static size_t unbroken_run(const struct wire *wire, size_t most)
{
    const uint8_t *bytes = buffer_bytes(&wire->queue);

    if (wire->delays.character == 0 && wire->delays.line == 0)
        return most;
    for (size_t i = 1; i < most; i++)
        if (pause_between(&wire->delays, bytes[i - 1], bytes[i]) > 0)
            return i;
    return most;
}

size_t wire_due(const struct wire *wire, usec now)
{
    const size_t allowed = allowance(wire, now);

    if (wire->whole && allowed > 0)
        return wire->queue.length;
    if (now < pause_ends_at(wire))
        return 0;
    return unbroken_run(wire, LESSER(allowed, wire->queue.length));
}

void wire_release(struct wire *wire, size_t length, usec now)
{
    if (length == 0)
        return;
    wire->last = buffer_bytes(&wire->queue)[length - 1];
    wire->has_released = true;
    buffer_consume(&wire->queue, length);
    if (wire->queue.length == 0 && wire->queue.capacity > KEPT_CAPACITY)
        buffer_free(&wire->queue);
    wire->clear_at = usec_later(wire->clear_at, now);
    if (wire->paced)
        wire->clear_at += (usec)length * wire->character_time;
}

usec wire_due_at(const struct wire *wire)
{
    return wire_is_drained(wire) ? NEVER
                                 : usec_later(refill_at(wire), pause_ends_at(wire));
}
