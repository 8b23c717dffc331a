#include "sim/sim.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "util/alloc.h"
#include "util/macros.h"
#include "util/utf8.h"

enum {
    RECORD_LIMIT = 1 << 20
};

const struct sim_key *sim_key_find(const struct sim_type *type, const char *name,
                                   struct error *error)
{
    for (const struct sim_key *key = type->keys; key->name != NULL; key++)
        if (strcasecmp(key->name, name) == 0)
            return key;
    error_set(error, "a %s has no key \"%s\"; it has", type->name, name);
    for (const struct sim_key *key = type->keys; key->name != NULL; key++)
        error_set(error, "%s%s %s", error->text, key == type->keys ? "" : ",",
                  key->name);
    return NULL;
}

static bool set_options(struct sim *sim, const struct setting_value *option,
                        struct error *error)
{
    const struct setting *table = sim->type->options;

    for (; option != NULL && option->key != NULL; option++) {
        struct nearest nearest = {.word = option->key};

        if (!settings_know(table, &nearest))
            return error_set(error, "a %s has no option \"%s\"%s", sim->type->name,
                             option->key, nearest_hint(&nearest));
        if (!settings_set(table, sim, option->key, option->value, error))
            return false;
    }
    return true;
}

struct sim *sim_new(const struct sim_type *type, const char *address,
                    const struct setting_value *options, bool fast, struct error *error)
{
    struct sim *sim = xcalloc(1, type->size);

    sim->type = type;
    sim->address = xstrdup(address);
    sim->fast = fast;
    sim->line_end = "\n";
    settings_init(type->options, sim);
    if (set_options(sim, options, error) && type->configure(sim, error))
        return sim;
    sim_free(sim);
    return NULL;
}

void sim_free(struct sim *sim)
{
    if (sim->type->release != NULL)
        sim->type->release(sim);
    settings_free(sim->type->options, sim);
    cable_free(&sim->out);
    buffer_free(&sim->shown);
    buffer_free(&sim->heard);
    buffer_free(&sim->complaints);
    buffer_free(&sim->printed);
    buffer_free(&sim->tape);
    free(sim->address);
    free(sim);
}

bool sim_same_address(const struct sim_type *type, const char *a, const char *b)
{
    return (type->address_case_matters ? strcmp : strcasecmp)(a, b) == 0;
}

usec sim_delay(const struct sim *sim, usec real)
{
    return sim->fast ? 0 : real;
}

usec sim_character_time(const struct sim *sim)
{
    return sim_delay(sim, framing_character_time(&sim->framing));
}

void sim_send(struct sim *sim, uint8_t byte, usec now)
{
    cable_put(&sim->out, (struct cable_symbol){.start = now,
                                               .duration = sim_character_time(sim),
                                               .byte = byte});
}

void sim_send_break(struct sim *sim, usec duration, usec now)
{
    cable_put(&sim->out, (struct cable_symbol){
                             .start = now, .duration = duration, .is_break = true});
}

void sim_trim(struct buffer *record)
{
    if (record->length > RECORD_LIMIT)
        buffer_consume(record, record->length - RECORD_LIMIT);
}

void sim_record(struct sim *sim, uint32_t character, bool from_host)
{
    utf8_add(&sim->shown, character);
    sim_trim(&sim->shown);
    if (from_host) {
        utf8_add(&sim->heard, character);
        sim_trim(&sim->heard);
    }
}

void sim_record_message(struct sim *sim, const struct buffer *text)
{
    buffer_add(&sim->shown, buffer_bytes(text), text->length);
    buffer_add(&sim->heard, buffer_bytes(text), text->length);
    sim_trim(&sim->shown);
    sim_trim(&sim->heard);
}

void sim_complain(struct sim *sim, const char *format, ...)
{
    va_list arguments;

    va_start(arguments, format);
    char *text = xvasprintf(format, arguments);
    va_end(arguments);
    buffer_printf(&sim->complaints, "%s\n", text);
    sim_trim(&sim->complaints);
    sim->complaint_count++;
    free(text);
}

void view_show_screen(struct view *view, const struct cell *cells, int rows,
                      int columns, int cursor)
{
    const int top = GREATER(cursor / columns + 1 - view->rows, 0);
    const int left = GREATER(cursor % columns + 1 - view->columns, 0);

    for (int row = 0; row < LESSER(view->rows, rows); row++)
        for (int column = 0; column < LESSER(view->columns, columns); column++)
            view->cells[row * view->columns + column] =
                cells[(top + row) * columns + left + column];
    view->cursor_row = cursor / columns - top;
    view->cursor_column = cursor % columns - left;
}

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
