#include "code/five_bit.h"

#include <string.h>

#include "util/utf8.h"

static const char letters[] = "\0E\nA SIU\rDRJNFCKTZLWHYPQOBG\0MXV\0";
static const char ita2_figures[] = "\0"
                                   "3\n- '87\r\005"
                                   "4\a,\0:(5+)2\0"
                                   "6019?\0\0./=\0";
static const char us_figures[] = "\0"
                                 "3\n- \a87\r$4',!:(5\")2#6019?&\0./;\0";

bool five_bit_set_national(struct five_bit_code *code, const char *text)
{
    uint32_t national[FIVE_BIT_NATIONALS];

    for (size_t i = 0; i < FIVE_BIT_NATIONALS; i++) {
        if (*text == '\0')
            return false;
        text += utf8_next(text, strlen(text), &national[i]);
        if (utf8_is_control(national[i]) || utf8_is_combining(national[i]) ||
            national[i] == ' ' || national[i] == UTF8_REPLACEMENT)
            return false;
    }
    if (*text != '\0')
        return false;
    memcpy(code->national, national, sizeof national);
    return true;
}

uint32_t five_bit_decode(const struct five_bit_code *code, uint8_t byte, bool figures)
{
    const char letter = letters[byte & FIVE_BIT_BITS];

    if (!figures)
        return (uint32_t)letter;
    if (code->us_figures)
        return (uint32_t)us_figures[byte & FIVE_BIT_BITS];
    if (letter >= 'F' && letter <= 'H')
        return code->national[letter - 'F'];
    return (uint32_t)ita2_figures[byte & FIVE_BIT_BITS];
}

int five_bit_encode(const struct five_bit_code *code, uint32_t character, bool figures)
{
    for (uint8_t byte = 0; character != 0 && byte <= FIVE_BIT_BITS; byte++)
        if (five_bit_decode(code, byte, figures) == character)
            return byte;
    return FIVE_BIT_NONE;
}
