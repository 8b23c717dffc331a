/*
 * Engineering Specification, TD820 Series Terminals, 2553 2870: figures 6-1, 6-2,
 * 6-26, 6-28 and 6-31. fepd-td820-screen(7) lists the cells that are inferred.
 */
#include "code/td820_charset.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>
#include <uchar.h>

#include "util/utf8.h"

enum {
    DELETE = 0x7F,
    LAST_UNICODE = 0x10FFFF,
};

const char *const td820_charset_names[] = {
    "modified", "usascii", "katakana", "cyrillic",     "france", "italy",  "spain",
    "uk",       "germany", "portugal", "south-africa", "sweden", "norway", NULL,
};

/* The cells that vary by country, and each country's; U+FFFD cannot be read. */
static const uint8_t national_codes[] = {0x21, 0x23, 0x24, 0x40, 0x5B, 0x5C, 0x5D};
static const char32_t *const nations[] = {
    U"!#₣@[\\]", U"!#$@[\uFFFD]", U"!₧$@[Ñ]", U"!£$@[\\]",     U"!#$§ÄÖÜ",
    U"!#$@ÕÃÇ",  U"!#$@ŉÊÖ",      U"!£$ÉÄÖÅ", U"\uFFFDÆÅØ[Ü]",
};

static const char32_t katakana[] = U" \uFFFD゛#゜¥アイウエ*+,-.オ0123456789カキ(=)ク"
                                   U"ケABCDEFGHIJKLMNOPQRSTUVWXYZコサシスセ"
                                   U"ソタチツテトナニヌネノハヒフヘホ"
                                   U"マミムメモヤユヨラリルレロワン";

/* Kana that the set lacks, the kana that stand for them, and the mark that follows. */
static const struct {
    const char32_t *from;
    const char32_t *to;
    uint32_t mark;
} kana_forms[] = {
    {U"ガギグゲゴザジズゼゾダヂヅデドバビブベボヴ",
     U"カキクケコサシスセソタチツテトハヒフヘホウ", U'゛'},
    {U"パピプペポ", U"ハヒフヘホ", U'゜'},
    {U"ァィゥェォッャュョヲー、。", U"アイウエオツヤユヨオ-,.", 0},
    {U"ｱｲｳｴｵｶｷｸｹｺｻｼｽｾｿﾀﾁﾂﾃﾄﾅﾆﾇ", U"アイウエオカキクケコサシスセソタチツテトナニヌ", 0},
    {U"ﾈﾉﾊﾋﾌﾍﾎﾏﾐﾑﾒﾓﾔﾕﾖﾗﾘﾙﾚﾛﾜﾝ", U"ネノハヒフヘホマミムメモヤユヨラリルレロワン", 0},
    {U"ｧｨｩｪｫｯｬｭｮｦｰﾞﾟ", U"アイウエオツヤユヨオ-゛゜", 0},
};

static void set_cell(struct td820_charset *set, size_t code, uint32_t character)
{
    set->cells[code] = character == UTF8_REPLACEMENT ? 0 : character;
}

static void set_run(struct td820_charset *set, size_t code, const char32_t *run)
{
    while (*run != 0)
        set_cell(set, code++, *run++);
}

void td820_charset_init(struct td820_charset *set, enum td820_chart chart)
{
    *set = (struct td820_charset){0};
    for (uint32_t code = ' '; code < DELETE; code++)
        set->cells[code] = code;

    if (chart == TD820_KATAKANA) {
        set_run(set, ' ', katakana);
    } else if (chart == TD820_CYRILLIC) {
        set_run(set, 0x5C, U"~]^_ЮАБЦДЕФГХИЙКЛМНОПЯРСТУЖВЬЫЗШЭЩЧ");
    } else if (chart != TD820_USASCII) {
        set_run(set, 0x5C, U"~]}{");
    }
    if (chart >= TD820_FIRST_NATIONAL) {
        for (size_t i = 0; i < COUNT(national_codes); i++)
            set_cell(set, national_codes[i], nations[chart - TD820_FIRST_NATIONAL][i]);
        for (size_t code = 0x60; code < DELETE; code++)
            set->withheld[code] = true;
    }
}

/* A character as itself or as U+00A3; 0 if the text is neither. */
static uint32_t read_character(const char *text, size_t length)
{
    uint32_t character = 0;

    if (length > 2 && length <= 8 && toupper((unsigned char)text[0]) == 'U' &&
        text[1] == '+' && strspn(text + 2, "0123456789abcdefABCDEF") == length - 2)
        character = (uint32_t)strtoul(text + 2, NULL, 16);
    else if (length == 0 || utf8_next(text, length, &character) != length)
        return 0;

    const bool is_surrogate = character >= 0xD800 && character <= 0xDFFF;
    if (character > LAST_UNICODE || is_surrogate || utf8_is_control(character))
        return 0;
    return character;
}

static bool override_cell(struct td820_charset *set, const char *word, size_t length)
{
    char *end;
    const unsigned long code = strtoul(word, &end, 16);

    if (end != word + 2 || *end != '=' || code <= ' ' || code >= DELETE)
        return false;
    const uint32_t character = read_character(end + 1, length - 3);
    set_cell(set, code, character);
    set->withheld[code] = false;
    return character != 0;
}

bool td820_charset_override(struct td820_charset *set, const char *cells,
                            struct error *error)
{
    while (*(cells += strspn(cells, " \t")) != '\0') {
        const size_t length = strcspn(cells, " \t");

        if (!override_cell(set, cells, length))
            return error_set(error,
                             "\"%.*s\" is not a code from 21 to 7E and its character, "
                             "such as 5C=Ñ or 23=U+00A3",
                             (int)length, cells);
        cells += length;
    }
    return true;
}

void td820_charset_lock_out_lower_case(struct td820_charset *set)
{
    for (uint32_t code = 'a'; code <= 'z'; code++)
        if (set->cells[code] == code)
            set->withheld[code] = true;
}

uint8_t td820_charset_encode(const struct td820_charset *set, uint32_t character)
{
    for (uint8_t code = ' '; character != 0 && code < DELETE; code++)
        if (set->cells[code] == character && !set->withheld[code])
            return code;
    return 0;
}

uint32_t td820_charset_decode(const struct td820_charset *set, uint8_t code)
{
    if (code < ' ' || code >= DELETE)
        return 0;
    return set->cells[code] != 0 ? set->cells[code] : UTF8_REPLACEMENT;
}

static bool has(const void *set, uint32_t character)
{
    return td820_charset_encode(set, character) != 0;
}

static size_t nearest_kana(const struct td820_charset *set, uint32_t character,
                           uint32_t forms[APPROXIMATION_SIZE])
{
    forms[0] = character;
    forms[1] = 0;
    if (character >= U'ぁ' && character <= U'ゔ')
        forms[0] += U'ァ' - U'ぁ';
    for (size_t row = 0; row < COUNT(kana_forms); row++) {
        for (size_t i = 0; kana_forms[row].from[i] != 0; i++) {
            if (kana_forms[row].from[i] == forms[0]) {
                forms[0] = kana_forms[row].to[i];
                forms[1] = kana_forms[row].mark;
            }
        }
    }
    if (!has(set, forms[0]))
        return 0;
    return has(set, forms[1]) ? 2 : 1;
}

size_t td820_charset_spell(const struct td820_charset *set, uint32_t character,
                           uint8_t codes[APPROXIMATION_SIZE])
{
    uint32_t forms[APPROXIMATION_SIZE];
    size_t count = 0;

    if (character >= U'、' && !has(set, character))
        count = nearest_kana(set, character, forms);
    if (count == 0)
        count = approximate(character, has, set, forms);
    for (size_t i = 0; i < count; i++) {
        codes[i] = td820_charset_encode(set, forms[i]);
        /* The Katakana set has no question mark. */
        if (codes[i] == 0)
            codes[i] = '*';
    }
    return count;
}

uint8_t td820_charset_nearest(const struct td820_charset *set, uint32_t character)
{
    uint8_t codes[APPROXIMATION_SIZE];

    return td820_charset_spell(set, character, codes) > 0 ? codes[0] : ' ';
}
