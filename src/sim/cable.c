#include "sim/cable.h"

#include <string.h>

void cable_put(struct cable *cable, struct cable_symbol symbol)
{
    symbol.start = usec_later(symbol.start, cable->free_at);
    cable->free_at = symbol.start + symbol.duration;
    buffer_add(&cable->symbols, &symbol, sizeof symbol);
}

static struct cable_symbol symbol_at(const struct cable *cable, size_t place)
{
    struct cable_symbol symbol;

    memcpy(&symbol, buffer_bytes(&cable->symbols) + place * sizeof symbol,
           sizeof symbol);
    return symbol;
}

usec cable_due(const struct cable *cable)
{
    return cable_length(cable) == 0 ? NEVER : symbol_at(cable, 0).start;
}

usec cable_due_after(const struct cable *cable, usec now)
{
    for (size_t i = 0; i < cable_length(cable); i++)
        if (symbol_at(cable, i).start > now)
            return symbol_at(cable, i).start;
    return NEVER;
}

bool cable_take(struct cable *cable, usec now, struct cable_symbol *symbol)
{
    if (cable_length(cable) == 0 || cable_due(cable) > now)
        return false;
    *symbol = symbol_at(cable, 0);
    buffer_consume(&cable->symbols, sizeof *symbol);
    return true;
}

void cable_free(struct cable *cable)
{
    buffer_free(&cable->symbols);
}
