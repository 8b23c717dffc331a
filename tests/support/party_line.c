#include "support/party_line.h"

struct party *party_line_new(const char *terminal, bool fast)
{
    struct error error;
    const struct sim_type *type = sim_type_find(terminal, &error);

    ck_assert_msg(type != NULL, "%s", error.text);
    return party_new(type, fast);
}

struct sim *party_line_add(struct party *party, const char *address,
                           const struct setting_value *options)
{
    struct error error;
    struct sim *sim = party_add(party, address, options, &error);

    ck_assert_msg(sim != NULL, "%s", error.text);
    return sim;
}

void party_line_say(struct party *party, const char *hex, usec now)
{
    const struct buffer *bytes = from_hex(hex);

    party_receive(party, buffer_bytes(bytes), bytes->length, now);
}

const char *party_line_hear(struct party *party, usec now)
{
    static struct buffer hex;
    struct cable_symbol symbol;

    ck_assert_msg(party_advance(party, now) > now, "the terminals would spin");
    buffer_clear(&hex);
    while (party_take(party, &symbol))
        buffer_printf(&hex, "%s%s", hex.length > 0 ? " " : "",
                      symbol.is_break ? "BREAK" : to_hex(&symbol.byte, 1));
    return buffer_text(&hex);
}
