#include "sim/wire.h"

#include <string.h>

void wire_put(struct wire *wire, struct wire_symbol symbol)
{
    symbol.start = usec_later(symbol.start, wire->free_at);
    wire->free_at = symbol.start + symbol.duration;
    buffer_add(&wire->symbols, &symbol, sizeof symbol);
}

static struct wire_symbol symbol_at(const struct wire *wire, size_t place)
{
    struct wire_symbol symbol;

    memcpy(&symbol, buffer_bytes(&wire->symbols) + place * sizeof symbol,
           sizeof symbol);
    return symbol;
}

usec wire_due(const struct wire *wire)
{
    return wire_length(wire) == 0 ? NEVER : symbol_at(wire, 0).start;
}

usec wire_due_after(const struct wire *wire, usec now)
{
    for (size_t i = 0; i < wire_length(wire); i++)
        if (symbol_at(wire, i).start > now)
            return symbol_at(wire, i).start;
    return NEVER;
}

bool wire_take(struct wire *wire, usec now, struct wire_symbol *symbol)
{
    if (wire_length(wire) == 0 || wire_due(wire) > now)
        return false;
    *symbol = symbol_at(wire, 0);
    buffer_consume(&wire->symbols, sizeof *symbol);
    return true;
}

size_t wire_length(const struct wire *wire)
{
    return wire->symbols.length / sizeof(struct wire_symbol);
}

void wire_free(struct wire *wire)
{
    buffer_free(&wire->symbols);
}
