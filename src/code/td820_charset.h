/* What a TD820's character generator shows for each seven-bit code. */
#ifndef CODE_TD820_CHARSET_H
#define CODE_TD820_CHARSET_H

#include "code/approximate.h"
#include "util/error.h"

/* Places in td820_charset_names, where the national sets follow these. */
enum td820_chart {
    TD820_MODIFIED,
    TD820_USASCII,
    TD820_KATAKANA,
    TD820_CYRILLIC,
    TD820_FIRST_NATIONAL,
};

/* Ends with NULL. */
extern const char *const td820_charset_names[];

struct td820_charset {
    uint32_t cells[128]; /* 0 for a control, or where the chart cannot be read */
    bool withheld[128];  /* understood, but never sent as text */
};

void td820_charset_init(struct td820_charset *set, enum td820_chart chart);
/* `cells` is like "5C=Ñ 23=U+00A3". */
bool td820_charset_override(struct td820_charset *set, const char *cells,
                            struct error *error);
void td820_charset_lock_out_lower_case(struct td820_charset *set);

/* The character's code, or 0 if it has none. */
uint8_t td820_charset_encode(const struct td820_charset *set, uint32_t character);
/* 0 for a control, and U+FFFD for a cell that is not known. */
uint32_t td820_charset_decode(const struct td820_charset *set, uint8_t code);
/* Writes the codes of the character's nearest form, and returns how many. */
size_t td820_charset_spell(const struct td820_charset *set, uint32_t character,
                           uint8_t codes[APPROXIMATION_SIZE]);
/* The first of those, for a place that has room for one; a space if there is none. */
uint8_t td820_charset_nearest(const struct td820_charset *set, uint32_t character);

#endif
