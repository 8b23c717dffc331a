#include "terminal/teleprinter/teletype.h"
#include "util/utf8.h"

static uint32_t decode_five_bit(const struct teletype *machine, bool *shifted,
                                uint8_t byte)
{
    const uint32_t character = five_bit_decode(&machine->five_bit, byte, *shifted);

    if (byte == FIVE_BIT_FIGURES || byte == FIVE_BIT_LETTERS)
        *shifted = byte == FIVE_BIT_FIGURES;
    else if (byte == FIVE_BIT_SPACE && machine->options->unshift_on_space)
        *shifted = false;
    else if (character == 0 && byte != FIVE_BIT_BLANK)
        return UTF8_REPLACEMENT; /* an empty national position */
    return character;
}

static uint32_t decode_six_bit(const struct teletype *machine, bool *shifted,
                               uint8_t byte)
{
    switch (byte) {
    case PTTC_UPPER:
    case PTTC_LOWER:
        *shifted = byte == PTTC_UPPER;
        return 0;
    case PTTC_NEW_LINE:
        return '\r';
    case PTTC_LINE_FEED:
        return '\n';
    case PTTC_TAB:
        return '\t';
    case PTTC_BACKSPACE:
        return '\b';
    default:
        return pttc_graphic(machine->six_bit, byte, *shifted);
    }
}

static uint32_t decode(const struct teletype *machine, bool *shifted, uint8_t byte)
{
    if (machine->family == TELETYPE_FIVE_BIT)
        return decode_five_bit(machine, shifted, byte & FIVE_BIT_BITS);
    if (machine->family == TELETYPE_SIX_BIT)
        return decode_six_bit(machine, shifted, pttc_with_parity(byte));
    return byte & ASCII_BITS;
}

bool teletype_is_damaged(const struct teletype *machine, uint8_t byte)
{
    if (!machine->options->check_parity || machine->family == TELETYPE_FIVE_BIT)
        return false;
    if (machine->family == TELETYPE_SIX_BIT)
        return !pttc_parity_ok(byte & PTTC_BITS);
    return !ascii_parity_ok(byte, machine->options->parity);
}

/* Latin-1 has the letters that national positions hold. */
static uint32_t lower_case(uint32_t character)
{
    const bool capital = (character >= 'A' && character <= 'Z') ||
                         (character >= 0xC0 && character <= 0xDE && character != 0xD7);

    return capital ? character + ('a' - 'A') : character;
}

uint32_t teletype_key(struct teletype *machine, uint8_t byte)
{
    const bool was_shifted = machine->keys_shifted;
    const bool after_return = machine->after_return;
    const uint32_t character = teletype_is_damaged(machine, byte)
                                   ? UTF8_REPLACEMENT
                                   : decode(machine, &machine->keys_shifted, byte);

    /* If the machine prints its own keys, they have shifted its printer too. */
    if (character == 0 || machine->keys_shifted != was_shifted)
        machine->shift = TELETYPE_EITHER;
    if (character == 0)
        return 0;
    machine->after_return = character == '\r';
    if (character == '\r')
        return '\n';
    if (character == '\n' && after_return)
        return 0;
    return machine->options->lower_case_input ? lower_case(character) : character;
}

void teletype_overhear(struct teletype *machine, uint8_t byte)
{
    decode(machine, &machine->keys_shifted, byte);
}

/* NULL for a character that prints, and for an unused code. */
static const char *name(const struct teletype *machine, uint8_t byte,
                        uint32_t character)
{
    if (machine->family == TELETYPE_SIX_BIT)
        return pttc_function_name(pttc_with_parity(byte));
    if (machine->family == TELETYPE_FIVE_BIT) {
        if ((byte & FIVE_BIT_BITS) == FIVE_BIT_FIGURES)
            return "FIGS";
        if ((byte & FIVE_BIT_BITS) == FIVE_BIT_LETTERS)
            return "LTRS";
        if (character == ASCII_ENQ)
            return "WRU";
    }
    return character <= ASCII_DEL ? ascii_control_name((uint8_t)character) : NULL;
}

void teletype_spell(const struct teletype *machine, bool *shifted, uint8_t byte,
                    struct buffer *text)
{
    if (teletype_is_damaged(machine, byte)) {
        buffer_printf(text, "<PARITY %02X>", byte);
        return;
    }
    const uint32_t character = decode(machine, shifted, byte);
    const char *control = name(machine, byte, character);

    if (control != NULL)
        buffer_printf(text, "<%s>", control);
    else if (utf8_is_control(character) || character == UTF8_REPLACEMENT)
        buffer_printf(text, "<%02X>", byte);
    else
        utf8_add(text, character);
}
