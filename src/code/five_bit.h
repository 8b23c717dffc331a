/*
 * The five-bit telegraph codes: ITA2 (CCITT No. 2), and the same letters with the
 * United States figures. Element 1 is bit 0.
 */
#ifndef CODE_FIVE_BIT_H
#define CODE_FIVE_BIT_H

#include <stdbool.h>
#include <stdint.h>

/* These mean the same in both shifts. */
enum five_bit_byte {
    FIVE_BIT_BLANK = 0x00,
    FIVE_BIT_LINE_FEED = 0x02,
    FIVE_BIT_SPACE = 0x04,
    FIVE_BIT_CARRIAGE_RETURN = 0x08,
    FIVE_BIT_FIGURES = 0x1B,
    FIVE_BIT_LETTERS = 0x1F,
};

enum {
    FIVE_BIT_BITS = 0x1F,
    FIVE_BIT_NATIONALS = 3,
    FIVE_BIT_NONE = -1,
};

/* A zeroed code is ITA2 with its national positions empty. */
struct five_bit_code {
    bool us_figures;
    uint32_t national[FIVE_BIT_NATIONALS]; /* ITA2's figures F, G and H; 0 if empty */
};

/* Fills the national positions from UTF-8, such as "ÅÆØ". False, with nothing changed,
 * unless it is three printing characters. */
bool five_bit_set_national(struct five_bit_code *code, const char *text);

/* A byte's Unicode character. The functions are ASCII's: CR, LF, BEL, and ENQ for
 * "who are you". A blank, a shift or an empty position gives 0. */
uint32_t five_bit_decode(const struct five_bit_code *code, uint8_t byte, bool figures);
/* The byte that means a character in that shift, or FIVE_BIT_NONE. */
int five_bit_encode(const struct five_bit_code *code, uint32_t character, bool figures);

#endif
