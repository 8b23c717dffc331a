#include "code/ascii.h"

#include <string.h>

#include "util/macros.h"

uint8_t ascii_with_parity(uint8_t character, enum parity parity)
{
    const uint8_t bits = character & ASCII_BITS;
    const enum parity needs_bit = __builtin_parity(bits) ? PARITY_EVEN : PARITY_ODD;

    return parity == needs_bit || parity == PARITY_MARK ? bits | 0x80 : bits;
}

bool ascii_parity_ok(uint8_t byte, enum parity parity)
{
    return parity == PARITY_NONE || byte == ascii_with_parity(byte, parity);
}

bool ascii_is_one_of(uint32_t character, const char *set)
{
    return character > 0 && character <= ASCII_DEL &&
           strchr(set, (int)character) != NULL;
}

const char *ascii_control_name(uint8_t character)
{
    static const char *const names[] = {
        "NUL", "SOH", "STX", "ETX", "EOT", "ENQ", "ACK", "BEL", "BS",  "HT",  "LF",
        "VT",  "FF",  "CR",  "SO",  "SI",  "DLE", "DC1", "DC2", "DC3", "DC4", "NAK",
        "SYN", "ETB", "CAN", "EM",  "SUB", "ESC", "FS",  "GS",  "RS",  "US",
    };

    if (character < COUNT(names))
        return names[character];
    return character == ASCII_DEL ? "DEL" : NULL;
}
