/* The APL signs that a typewriter makes by striking one character over another. */
#ifndef CODE_APL_H
#define CODE_APL_H

#include <stdbool.h>
#include <stdint.h>

/* An underscored letter is the letter, and then this. */
#define APL_UNDERSCORE 0x0332U

/* The sign that two characters make, in either order; 0 if there is none. */
uint32_t apl_compose(uint32_t one, uint32_t other);
/* The two characters that make a sign; false if it is not an overstrike. */
bool apl_decompose(uint32_t sign, uint32_t parts[2]);
/* The usual form of a sign that Unicode has several of; otherwise the character. */
uint32_t apl_usual_form(uint32_t character);

#endif
