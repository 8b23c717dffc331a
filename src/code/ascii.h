/* Seven-bit ASCII on a line: its control characters, and parity in the eighth bit. */
#ifndef CODE_ASCII_H
#define CODE_ASCII_H

#include <stdbool.h>
#include <stdint.h>

enum {
    ASCII_NUL = 0x00,
    ASCII_SOH = 0x01,
    ASCII_STX = 0x02,
    ASCII_ETX = 0x03,
    ASCII_EOT = 0x04,
    ASCII_ENQ = 0x05,
    ASCII_ACK = 0x06,
    ASCII_DLE = 0x10,
    ASCII_DC1 = 0x11,
    ASCII_DC2 = 0x12,
    ASCII_DC3 = 0x13,
    ASCII_DC4 = 0x14,
    ASCII_NAK = 0x15,
    ASCII_SYN = 0x16,
    ASCII_CAN = 0x18,
    ASCII_SUB = 0x1A,
    ASCII_ESC = 0x1B,
    ASCII_DEL = 0x7F,
    ASCII_BITS = 0x7F,
};

enum parity {
    PARITY_EVEN,
    PARITY_ODD,
    PARITY_MARK,
    PARITY_SPACE,
    PARITY_NONE, /* sent as space, and not checked */
};

uint8_t ascii_with_parity(uint8_t character, enum parity parity);
bool ascii_parity_ok(uint8_t byte, enum parity parity);
/* Whether a Unicode character is among those of an ASCII string. */
bool ascii_is_one_of(uint32_t character, const char *set);
/* Such as "EOT"; NULL for a character that prints. */
const char *ascii_control_name(uint8_t character);

#endif
