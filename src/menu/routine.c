#include "menu/routine.h"

#include <ctype.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

#include "util/utf8.h"

enum {
    ROW_LIMIT = 48,
    HAMMER_BLOWS = 4,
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

struct comparison routine_compare(const struct test_text *test, const char *typed)
{
    const char *wanted = test->line;
    struct comparison result = {.words = "compare ok"};
    struct buffer words = {0};
    size_t at = 0;

    while (wanted[at] != '\0' && same_sign(wanted[at], typed[at], test->has_case))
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

/* First, last, second, last but one: the shift and most bits change at each stroke. */
static uint32_t zigzag(const struct test_text *all, size_t index)
{
    const size_t depth = index % all->sign_count / 2;

    return all->signs[index % 2 == 0 ? depth : all->sign_count - 1 - depth];
}

static void add_rows(const struct test_text *all, size_t first, size_t width,
                     size_t blows, struct buffer *text)
{
    for (int copy = 0; copy < 2; copy++) {
        for (size_t i = 0; i < width; i++)
            utf8_add(text, zigzag(all, first + i / blows));
        buffer_add_byte(text, '\n');
    }
}

/* Every sign; then repeated blows, in rows that leave ever less time for the return. */
static void add_confirmation(const struct test_text *test,
                             const struct profile *profile, struct buffer *text)
{
    const size_t width = (size_t)GREATER(1, LESSER(profile->columns - 1, ROW_LIMIT));
    struct test_text all = *test;

    if (all.sign_count == 0)
        for (uint32_t sign = '!'; sign <= (profile->capitals_only ? '_' : '~'); sign++)
            all.signs[all.sign_count++] = sign;
    for (size_t first = 0; first < all.sign_count; first += width)
        add_rows(&all, first, LESSER(width, all.sign_count - first), 1, text);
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

void routine_message(enum routine routine, const struct test_text *test,
                     const struct profile *profile, const char *data,
                     struct buffer *text)
{
    if (routine == ROUTINE_MORNING)
        buffer_printf(text, "%s\n%s", test->line, test->functions);
    else if (routine == ROUTINE_COMPARE)
        buffer_printf(text, "test. type this line:\n%s\n", test->line);
    else if (routine == ROUTINE_CONFIRM)
        add_confirmation(test, profile, text);
    else
        add_data(data, text);
}
