#include "support/sim_host.h"

#include "terminal/table.h"

struct sim_line *sim_host_new(const char *terminal, bool fast)
{
    struct error error;
    const struct sim_type *type = sim_type_find(terminal, &error);

    ck_assert_msg(type != NULL, "%s", error.text);
    return sim_line_new(type, fast);
}

struct sim *sim_host_add(struct sim_line *sim_line, const char *address,
                         const struct setting_value *options)
{
    struct error error;
    struct sim *sim = sim_line_add(sim_line, address, options, &error);

    ck_assert_msg(sim != NULL, "%s", error.text);
    return sim;
}

void sim_host_say(struct sim_line *sim_line, const char *hex, usec now)
{
    const struct buffer *bytes = from_hex(hex);

    sim_line_receive(sim_line, buffer_bytes(bytes), bytes->length, now);
}

const char *sim_host_hear(struct sim_line *sim_line, usec now)
{
    static struct buffer hex;
    struct cable_symbol symbol;

    ck_assert_msg(sim_line_advance(sim_line, now) > now, "the terminals would spin");
    buffer_clear(&hex);
    while (sim_line_take(sim_line, &symbol))
        buffer_printf(&hex, "%s%s", hex.length > 0 ? " " : "",
                      symbol.is_break ? "BREAK" : to_hex(&symbol.byte, 1));
    return buffer_text(&hex);
}
