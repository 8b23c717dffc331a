/* One direction of a circuit: nothing on it comes sooner than its speed allows. */
#ifndef SIM_CABLE_H
#define SIM_CABLE_H

#include <stdbool.h>
#include <stdint.h>

#include "util/buffer.h"
#include "util/usec.h"

struct cable_symbol {
    usec start;
    usec duration;
    bool is_break;
    uint8_t byte;
};

/* A zeroed cable is empty. */
struct cable {
    struct buffer symbols;
    usec free_at;
};

/* Puts off the symbol's start until the one before it has ended. */
void cable_put(struct cable *cable, struct cable_symbol symbol);
/* When the next symbol starts; NEVER if there is none. */
usec cable_due(const struct cable *cable);
/* The same, of those that have not started by `now`. */
usec cable_due_after(const struct cable *cable, usec now);
bool cable_take(struct cable *cable, usec now, struct cable_symbol *symbol);
void cable_free(struct cable *cable);

static inline size_t cable_length(const struct cable *cable)
{
    return cable->symbols.length / sizeof(struct cable_symbol);
}

#endif
