#include "menu/routine.h"

#include <assert.h>
#include <ctype.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

#include "code/five_bit.h"
#include "code/pttc.h"
#include "util/utf8.h"

enum {
    ROW_LIMIT = 48,
    SIGN_LIMIT = 128,
    HAMMER_BLOWS = 4,
};

/* A machine's printing characters, in the order of their codes, shift by shift. */
struct repertoire {
    uint32_t signs[SIGN_LIMIT];
    size_t count;
};

static const struct greeting {
    const char *codes[3];
    const char *line;
    const char *functions;
    bool has_case;
} greetings[] = {
    {{"correspondence", "ebcd", "bcd"},
     "Good Morning, Lazy Fox 1234567890 (-?/)",
     "Tab\tBackspace\b\b\b\b\b\b\b\b\b_________\n",
     .has_case = true},
    {{"apl-correspondence", "apl-ebcd", "auto"},
     "GOOD MORNING, LAZY FOX 1234567890 (-?/)",
     .functions = "TAB\tBACKSPACE\b\b\b\b\b\b\b\b\b_________\n"},
    /* R and Y are each other's complement in five bits, as are U and * in seven. */
    {{"ita2", "us-tty"},
     "GOOD MORNING, RYRYRY 1234567890 (-?/)",
     .functions = "TAB\tBELL\a\n"},
    {{NULL}, "GOOD MORNING, U*U*U* 1234567890 (-?/)", .functions = "TAB\tBELL\a\n"},
};

static const char *const names[ROUTINE_KINDS] = {
    [ROUTINE_MORNING] = "morning",
    [ROUTINE_COMPARE] = "compare",
    [ROUTINE_SWITCH] = "switch",
    [ROUTINE_CONFIRM] = "confirm",
};

bool routine_find(const char *name, enum routine *routine, struct error *error)
{
    for (*routine = 0; *routine < ROUTINE_KINDS; (*routine)++)
        if (strcasecmp(name, names[*routine]) == 0)
            return true;
    return error_set(error, "the routines are morning, compare, switch and confirm");
}

static const struct greeting *greeting_for(const char *code)
{
    const struct greeting *greeting = greetings;

    for (; greeting->codes[0] != NULL; greeting++)
        for (size_t i = 0; i < COUNT(greeting->codes); i++)
            if (greeting->codes[i] != NULL && strcmp(code, greeting->codes[i]) == 0)
                return greeting;
    return greeting;
}

const char *routine_stored_line(const char *code)
{
    return greeting_for(code)->line;
}

/* In words wherever the paper would not show it, or could be misread. */
static void describe(const char *text, struct buffer *words)
{
    uint32_t sign = 0;

    if (*text != '\0')
        utf8_next(text, strlen(text), &sign);
    if (sign == 0)
        buffer_add_text(words, "the end");
    else if (sign == ' ')
        buffer_add_text(words, "a space");
    else if (sign == UTF8_REPLACEMENT)
        buffer_add_text(words, "a damaged character");
    else if (utf8_is_control(sign))
        buffer_printf(words, "control %u", (unsigned)sign);
    else
        utf8_add(words, sign);
}

static bool same_sign(char wanted, char typed, bool has_case)
{
    return wanted == (has_case ? typed : (char)toupper((unsigned char)typed));
}

struct comparison routine_compare(const char *code, const char *typed)
{
    const struct greeting *greeting = greeting_for(code);
    const char *wanted = greeting->line;
    struct comparison result = {.words = "compare ok"};
    struct buffer words = {0};
    size_t at = 0;

    while (wanted[at] != '\0' && same_sign(wanted[at], typed[at], greeting->has_case))
        at++;
    /* A screen may pad the line with blanks. */
    if (wanted[at] == '\0' && typed[at + strspn(typed + at, " ")] == '\0')
        return result;
    result.column = at + 1;
    describe(wanted + at, &words);
    buffer_add_text(&words, ", got ");
    describe(typed + at, &words);
    snprintf(result.words, sizeof result.words, "column %zu: wanted %s", result.column,
             buffer_text(&words));
    buffer_free(&words);
    return result;
}

static void add_sign(struct repertoire *all, uint32_t sign)
{
    if (sign > ' ')
        all->signs[all->count++] = sign;
}

static void gather(const char *code, bool capitals_only, struct repertoire *all)
{
    const struct pttc_code *element = pttc_find(code);
    const struct five_bit_code five = {.us_figures = strcmp(code, "us-tty") == 0};

    if (element != NULL) {
        for (int upper = 0; upper <= 1; upper++)
            for (int byte = 0; byte <= PTTC_DATA_BITS; byte++)
                add_sign(all, pttc_graphic(element, (uint8_t)byte, upper));
    } else if (greeting_for(code)->codes[0] != NULL) {
        /* An element that is not known yet has ITA2's signs, like every other. */
        for (int figures = 0; figures <= 1; figures++)
            for (int byte = 0; byte <= FIVE_BIT_BITS; byte++)
                add_sign(all, five_bit_decode(&five, (uint8_t)byte, figures));
    } else {
        for (uint32_t sign = '!'; sign <= (capitals_only ? '_' : '~'); sign++)
            add_sign(all, sign);
    }
}

/* First, last, second, last but one: the shift and most bits change at each stroke. */
static uint32_t zigzag(const struct repertoire *all, size_t index)
{
    const size_t depth = index % all->count / 2;

    return all->signs[index % 2 == 0 ? depth : all->count - 1 - depth];
}

static void add_rows(const struct repertoire *all, size_t first, size_t width,
                     size_t blows, struct buffer *text)
{
    for (int copy = 0; copy < 2; copy++) {
        for (size_t i = 0; i < width; i++)
            utf8_add(text, zigzag(all, first + i / blows));
        buffer_add_byte(text, '\n');
    }
}

/* Every sign; then repeated blows, in rows that leave ever less time for the return. */
static void add_confirmation(const char *code, const struct profile *profile,
                             struct buffer *text)
{
    const size_t width = (size_t)GREATER(1, LESSER(profile->columns - 1, ROW_LIMIT));
    struct repertoire all = {0};

    gather(code, profile->capitals_only, &all);
    assert(all.count > 0);
    for (size_t first = 0; first < all.count; first += width)
        add_rows(&all, first, LESSER(width, all.count - first), 1, text);
    for (size_t length = width; length > 1; length /= HAMMER_BLOWS)
        add_rows(&all, length, length, HAMMER_BLOWS, text);
}

/* Other controls could overprint the sender's name, or set off an answer-back. */
static void add_data(const char *data, struct buffer *text)
{
    for (size_t left = strlen(data), size; left > 0; left -= size, data += size) {
        uint32_t sign;

        size = utf8_next(data, left, &sign);
        if (!utf8_is_control(sign) || sign == '\t' || sign == '\a')
            utf8_add(text, sign);
    }
    buffer_add_byte(text, '\n');
}

void routine_message(enum routine routine, const char *code,
                     const struct profile *profile, const char *data,
                     struct buffer *text)
{
    const struct greeting *greeting = greeting_for(code);

    if (routine == ROUTINE_MORNING)
        buffer_printf(text, "%s\n%s", greeting->line, greeting->functions);
    else if (routine == ROUTINE_COMPARE)
        buffer_printf(text, "test. type this line:\n%s\n", greeting->line);
    else if (routine == ROUTINE_CONFIRM)
        add_confirmation(code, profile, text);
    else
        add_data(data, text);
}
