#include "code/pttc.h"

#include <stddef.h>
#include <strings.h>
#include <uchar.h>

#include "util/macros.h"

/*
 * IBM's charts have a row for each setting of the B and A bits, and a column for each
 * of 8, 4, 2 and 1. The first twelve columns print; the last four are functions.
 */
enum {
    ZONES = 4,
    GRAPHICS = 12,
    DIGITS = 16
};

struct pttc_code {
    const char *name;
    const char16_t *lower[ZONES];
    const char16_t *upper[ZONES];
};

const struct pttc_code pttc_correspondence = {
    "correspondence",
    {u" 123576840z9", u"txnuedkclh\0b", u"!m.v'riaos\0w", u"jg=fp;q,/y\0-"},
    {u" ±@#%&¢*$)Z(", u"TXNUEDKCLH\0B", u"°M.V\"RIAOS\0W", u"JG+FP:Q,?Y\0_"},
};

const struct pttc_code pttc_ebcd = {
    "ebcd",
    {u" 1234567890#", u"@/stuvwxyz\0,", u"-jklmnopqr\0$", u"&abcdefghi\0."},
    {u" =<;:%'>*()\"", u"¢?STUVWXYZ\0|", u"_JKLMNOPQR\0!", u"+ABCDEFGHI\0¬"},
};

const struct pttc_code pttc_bcd = {
    "bcd",
    {u" 1234567890#", u"@/stuvwxyz\0,", u"-jklmnopqr\0$", u"&abcdefghi\0."},
    {u" =⌑;:%'\"*()±", u"¢?STUVWXYZ\0,", u"_JKLMNOPQR\0!", u"+ABCDEFGHI\0."},
};

const struct pttc_code pttc_apl_correspondence = {
    "apl-correspondence",
    {u" 123576840Z9", u"TXNUEDKCLH\0B", u"←M.V]RIAOS\0W", u"JG×FP[Q,/Y\0+"},
    {u" ¨¯<=>≥≠≤∧⊂∨", u"~⊃⊤↓∊⌊'∩⎕∆\0⊥", u"→|:∪)⍴⍳⍺○⌈\0⍵", u"∘∇÷_*(?;\\↑\0-"},
};

const struct pttc_code pttc_apl_ebcd = {
    "apl-ebcd",
    {u" 1234567890]", u"←/STUVWXYZ\0,", u"+JKLMNOPQR\0[", u"×ABCDEFGHI\0."},
    {u" ¨¯<≤=≥>≠∨∧)", u"→\\⌈~↓∪⍵⊃↑⊂\0;", u"-∘'⎕|⊤○*?⍴\0(", u"÷⍺⊥∩⌊∊_∇∆⍳\0:"},
};

static const char *const function_names[ZONES][DIGITS - GRAPHICS] = {
    {"PN", "RS", "UC", "(C)"},
    {"BY", "LF", "(B)", "PRE"},
    {"RES", "NL", "BS", "IL"},
    {"PF", "HT", "LC", "DEL"},
};

/* B goes first on the line, so a UART sees the chart's BA8421 in a mirror. */
static uint8_t mirror(unsigned bits)
{
    unsigned mirrored = 0;

    for (unsigned bit = 0; bit < 6; bit++)
        mirrored = mirrored << 1 | (bits >> bit & 1);
    return (uint8_t)mirrored;
}

const struct pttc_code *pttc_find(const char *name)
{
    static const struct pttc_code *const codes[] = {&pttc_correspondence, &pttc_ebcd,
                                                    &pttc_bcd, &pttc_apl_correspondence,
                                                    &pttc_apl_ebcd};

    for (size_t i = 0; i < COUNT(codes); i++)
        if (strcasecmp(name, codes[i]->name) == 0)
            return codes[i];
    return NULL;
}

const char *pttc_name(const struct pttc_code *code)
{
    return code->name;
}

bool pttc_is_apl(const struct pttc_code *code)
{
    return code == &pttc_apl_correspondence || code == &pttc_apl_ebcd;
}

uint32_t pttc_graphic(const struct pttc_code *code, uint8_t byte, bool upper)
{
    const unsigned zone = mirror(byte) / DIGITS;
    const unsigned digit = mirror(byte) % DIGITS;

    return digit < GRAPHICS ? (upper ? code->upper : code->lower)[zone][digit] : 0;
}

uint8_t pttc_encode(const struct pttc_code *code, uint32_t character, bool upper)
{
    for (unsigned zone = 0; character != 0 && zone < ZONES; zone++) {
        const char16_t *row = (upper ? code->upper : code->lower)[zone];

        for (unsigned digit = 0; digit < GRAPHICS; digit++)
            if (row[digit] == character)
                return pttc_with_parity(mirror(zone * DIGITS + digit));
    }
    return 0;
}

const char *pttc_function_name(uint8_t byte)
{
    const unsigned zone = mirror(byte) / DIGITS;
    const unsigned digit = mirror(byte) % DIGITS;

    return digit >= GRAPHICS ? function_names[zone][digit - GRAPHICS] : NULL;
}

bool pttc_parity_ok(uint8_t byte)
{
    return __builtin_parity(byte & PTTC_BITS) == 1;
}

uint8_t pttc_with_parity(uint8_t byte)
{
    const uint8_t data = byte & PTTC_DATA_BITS;

    return pttc_parity_ok(data) ? data : data | 0x40;
}
