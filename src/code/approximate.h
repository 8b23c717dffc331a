/* The nearest thing that a code has to a character that it may lack. */
#ifndef CODE_APPROXIMATE_H
#define CODE_APPROXIMATE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum {
    APPROXIMATION_SIZE = 7
};

typedef bool code_has(const void *code, uint32_t character);

/*
 * Writes characters that the code has, and returns how many: the character itself,
 * its capital, a look-alike (é to e, [ to a parenthesis, … to three stops), or else
 * one question mark. An accent on its own, or anything invisible, gives none.
 */
size_t approximate(uint32_t character, code_has *has, const void *code,
                   uint32_t forms[APPROXIMATION_SIZE]);
/* The same, but first as a telegraphist would spell it: ö as OE, and % as PERCENT. */
size_t approximate_for_telegraph(uint32_t character, code_has *has, const void *code,
                                 uint32_t forms[APPROXIMATION_SIZE]);
/* The same, but a sign that the code lacks is overstruck, with \b between its parts. If
 * no two make it, it is O, U and T in one column: a look-alike would be other APL. */
size_t approximate_for_apl(uint32_t character, code_has *has, const void *code,
                           uint32_t forms[APPROXIMATION_SIZE]);

#endif
