#include "discipline/wire.h"

#define LEAD (100 * MILLISECOND)

enum {
    UNPACED_ROOM = 65536,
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
    const size_t allowed = allowance(wire, now);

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

size_t wire_due(const struct wire *wire, usec now)
{
    const size_t allowed = allowance(wire, now);

    if (wire->whole && allowed > 0)
        return wire->queue.length;
    return LESSER(allowed, wire->queue.length);
}

void wire_release(struct wire *wire, size_t length, usec now)
{
    buffer_consume(&wire->queue, length);
    if (wire->queue.length == 0 && wire->queue.capacity > KEPT_CAPACITY)
        buffer_free(&wire->queue);
    wire->clear_at = usec_later(wire->clear_at, now);
    if (wire->paced)
        wire->clear_at += (usec)length * wire->character_time;
}

usec wire_due_at(const struct wire *wire)
{
    return wire_is_drained(wire) ? NEVER : refill_at(wire);
}
