/* One direction of a circuit: nothing on it comes sooner than its speed allows. */
#ifndef SIM_WIRE_H
#define SIM_WIRE_H

#include <stdbool.h>
#include <stdint.h>

#include "util/buffer.h"
#include "util/usec.h"

struct wire_symbol {
    usec start;
    usec duration;
    bool is_break;
    uint8_t byte;
};

/* A zeroed wire is empty. */
struct wire {
    struct buffer symbols;
    usec free_at;
};

/* Puts off the symbol's start until the one before it has ended. */
void wire_put(struct wire *wire, struct wire_symbol symbol);
/* When the next symbol starts; NEVER if there is none. */
usec wire_due(const struct wire *wire);
/* The same, of those that have not started by `now`. */
usec wire_due_after(const struct wire *wire, usec now);
bool wire_take(struct wire *wire, usec now, struct wire_symbol *symbol);
size_t wire_length(const struct wire *wire);
void wire_free(struct wire *wire);

#endif
