/* fepctl registers: each multiplexer's interrupt registers, and its terminals. */
#include "fepctl/command.h"
#include "fepctl/print.h"
#include "fepctl/table.h"

enum {
    WORD_BITS = 24
};

/* In the order of their addresses. */
static const struct {
    const char *name;
    const char *key;
    const char *last_key;
} registers[] = {
    {"input/output", "io_register", "io_last"},
    {"operator", "operator_register", "operator_last"},
};

static const struct column register_columns[] = {
    {"ADDRESS", "address", true},
    {"INTERRUPTS", "name", false},
    {"NOW", "now", false},
    {"LAST HELD", "last", false},
};

static const struct column terminal_columns[] = {
    {"ADDRESS", "address", true},   {"CHANNEL", "channel", true},
    {"LINE", "line", false},        {"CATEGORY", "category", true},
    {"CODE", "code", false},        {"OPERATION", "operation", false},
    {"STATUS", "status", false},    {"RECEPTION", "reception", false},
    {"COUNT", "transitions", true},
};

static json_t *binary(const json_t *multiplexer, const char *key)
{
    const uint64_t word = (uint64_t)print_count(multiplexer, key);
    char digits[WORD_BITS];

    for (size_t i = 0; i < WORD_BITS; i++)
        digits[i] = (word >> (WORD_BITS - 1 - i) & 1) != 0 ? '1' : '0';
    return json_stringn(digits, WORD_BITS);
}

static void show_multiplexer(const json_t *multiplexer)
{
    json_int_t address = print_count(multiplexer, "address");
    json_t *rows = json_array();

    for (size_t i = 0; i < COUNT(registers); i++)
        json_array_append_new(rows,
                              json_pack("{sI ss so so}", "address", address++, "name",
                                        registers[i].name, "now",
                                        binary(multiplexer, registers[i].key), "last",
                                        binary(multiplexer, registers[i].last_key)));
    table_print(register_columns, COUNT(register_columns), rows);
    putchar('\n');
    table_print(terminal_columns, COUNT(terminal_columns),
                json_object_get(multiplexer, "terminals"));
    json_decref(rows);
}

static void show_result(const struct args *args, const json_t *result)
{
    const json_t *multiplexers = json_object_get(result, "multiplexers");

    (void)args;
    if (json_array_size(multiplexers) == 0)
        puts("No line is on a multiplexer.");
    for (size_t i = 0; i < json_array_size(multiplexers); i++) {
        if (i > 0)
            putchar('\n');
        show_multiplexer(json_array_get(multiplexers, i));
    }
}

const struct command registers_command = {
    .name = "registers",
    .synopsis = "[LINE]",
    .summary = "show multiplexers and their terminals",
    .most_words = 1,
    .subject = "line",
    .show_result = show_result,
};
