/* EBCDIC: code page 037, and how it corresponds to ASCII on a 3270 or bisync line. */
#ifndef CODE_EBCDIC_H
#define CODE_EBCDIC_H

#include <stdbool.h>
#include <stdint.h>

enum {
    EBCDIC_ESC = 0x27,
    EBCDIC_SPACE = 0x40,
};

/* Every code has a character, though it may be a control. */
uint32_t ebcdic_to_unicode(uint8_t code);
bool ebcdic_is_graphic(uint8_t code);
/* -1 for a control, and for a character that the code page lacks. */
int ebcdic_from_unicode(uint32_t character);

/*
 * One to one for all 128 ASCII codes: line controls, orders, commands, addresses and
 * text. It differs from the code page in that 4A is [, 4F is !, 5A is ], 5F is ^, 6A is
 * | and NL is LF. The parity bit is ignored, and a code that ASCII lacks becomes ?.
 */
uint8_t ebcdic_from_ascii(uint8_t ascii);
uint8_t ebcdic_to_ascii(uint8_t code);

/* The same for a TD820, whose chart is its own (2553 2870, figure 6-30). */
uint8_t ebcdic_from_td820(uint8_t ascii);
uint8_t ebcdic_to_td820(uint8_t code);

/* The graphic whose low six bits are those of `value`: so are written a unit's or a
 * device's address, half a buffer address, an attribute, a WCC and a status byte. */
uint8_t ebcdic_six_bit(unsigned value);

#endif
