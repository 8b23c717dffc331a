#include "terminal/td820/line/spell.h"

#include "terminal/td820/line/burroughs.h"

/* Where a trace stands, in one direction. */
enum place {
    AT_AD1,
    AT_AD2,
    AT_FUNCTION,
    IN_MESSAGE,
    AT_BCC,
};

static const char *name_at(const char *const *functions, enum place place,
                           uint8_t character)
{
    if (place == AT_FUNCTION && functions[character] != NULL)
        return functions[character];
    return ascii_control_name(character);
}

static enum place place_after(enum place place, uint8_t character)
{
    if (place == AT_BCC || character == ASCII_EOT || character == ASCII_ENQ)
        return AT_AD1;
    if (character == ASCII_SOH || character == ASCII_STX)
        return IN_MESSAGE;
    if (place == IN_MESSAGE)
        return character == ASCII_ETX ? AT_BCC : IN_MESSAGE;
    if (place == AT_FUNCTION || (character < ' ' && character != ASCII_NUL))
        return AT_AD1;
    return place == AT_AD1 ? AT_AD2 : AT_FUNCTION;
}

void burroughs_spell_with(const char *const functions[ASCII_BITS + 1],
                          const struct line_settings *line, uint32_t *memory,
                          bool inbound, uint8_t byte, struct buffer *text)
{
    const struct burroughs_options *options = line->options;
    const unsigned shift = inbound ? 8 : 0;
    const enum place place = (enum place)(*memory >> shift & 0xFF);
    const uint8_t character = byte & ASCII_BITS;
    const char *name = name_at(functions, place, character);

    if (!ascii_parity_ok(byte, datalink_parity(&options->link)))
        buffer_printf(text, "<PARITY %02X>", byte);
    else if (place == AT_BCC)
        buffer_printf(text, "<BCC %02X>", byte);
    else if (name != NULL)
        buffer_printf(text, "<%s>", name);
    else
        buffer_add_byte(text, character);
    *memory &= ~(0xFFU << shift);
    *memory |= (uint32_t)place_after(place, character) << shift;
}

void burroughs_spell(const struct line_settings *line, uint32_t *memory, bool inbound,
                     uint8_t byte, struct buffer *text)
{
    static const char *const functions[ASCII_BITS + 1] = {
        [BURROUGHS_CON] = "CON", [BURROUGHS_POL] = "POL", [BURROUGHS_SEL] = "SEL",
        [BURROUGHS_FSL] = "FSL", [BURROUGHS_BSL] = "BSL",
    };

    burroughs_spell_with(functions, line, memory, inbound, byte, text);
}
