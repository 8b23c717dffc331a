#include "util/setting.h"

#include <assert.h>
#include <ctype.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "util/alloc.h"
#include "util/buffer.h"
#include "util/endpoint.h"
#include "util/usec.h"

#define SLOWEST 10.0
#define FASTEST 12000000.0

static const struct unit {
    const char *name;
    usec size;
} units[] = {
    {"d", DAY},      {"h", HOUR},   {"m", MINUTE},
    {"min", MINUTE}, {"s", SECOND}, {"ms", MILLISECOND},
};

/* Reads 134.5 or 134,5 in any locale, and returns what follows it, or NULL. */
static const char *read_decimal(const char *text, double *number)
{
    const char *at = text;

    for (*number = 0; isdigit((unsigned char)*at); at++)
        *number = *number * 10 + (*at - '0');
    if ((*at == '.' || *at == ',') && isdigit((unsigned char)at[1])) {
        double scale = 1;

        for (at++; isdigit((unsigned char)*at); at++) {
            *number = *number * 10 + (*at - '0');
            scale *= 10;
        }
        *number /= scale;
    }
    return at == text ? NULL : at + strspn(at, " \t");
}

/* 9,600 and 1.200 mean thousands to some people and fractions to others. */
static bool may_be_thousands(const char *text)
{
    const size_t whole = strspn(text, "0123456789");

    return whole >= 1 && whole <= 3 && text[0] != '0' &&
           (text[whole] == ',' || text[whole] == '.') &&
           strspn(text + whole + 1, "0123456789") == 3;
}

static bool parse_flag(const char *key, const char *value, bool *flag,
                       struct error *error)
{
    static const char *const words[] = {"no",  "yes", "false", "true",
                                        "off", "on",  "0",     "1"};
    struct nearest nearest = {.word = value};

    for (size_t i = 0; i < COUNT(words); i++) {
        if (strcasecmp(value, words[i]) == 0) {
            *flag = i % 2 == 1;
            return true;
        }
    }
    nearest_offer(&nearest, "yes");
    nearest_offer(&nearest, "no");
    return error_set(error, "%s is yes or no, not \"%s\"; did you mean \"%s\"?", key,
                     value, nearest.best);
}

static bool parse_number(const struct setting *row, const char *value, int *number,
                         struct error *error)
{
    char *end;
    const long long parsed = strtoll(value, &end, 10);

    if (end == value || *end != '\0' || parsed < row->least || parsed > row->most)
        return error_set(
            error, "%s is a whole number from %" PRId64 " to %" PRId64 ", not \"%s\"",
            row->key, row->least, row->most, value);
    *number = (int)parsed;
    return true;
}

static bool parse_speed(const char *key, const char *value, double *speed,
                        struct error *error)
{
    double number;
    const char *rest = read_decimal(value, &number);

    if (may_be_thousands(value))
        return error_set(error, "%s \"%s\" is ambiguous: write 9600, or 134.5", key,
                         value);
    if (rest == NULL || *rest != '\0' || !(number >= SLOWEST && number <= FASTEST))
        return error_set(error, "%s is in bit/s, from %.0f to %.0f, not \"%s\"", key,
                         SLOWEST, FASTEST, value);
    *speed = number;
    return true;
}

static const struct unit *largest_unit(usec duration)
{
    size_t i = 0;

    while (i + 1 < COUNT(units) && (duration == 0 || duration % units[i].size != 0))
        i++;
    return &units[i];
}

static bool parse_duration(const struct setting *row, const char *value, usec *duration,
                           struct error *error)
{
    double number;
    const char *rest = read_decimal(value, &number);
    usec size = rest != NULL && *rest == '\0' && number == 0 ? SECOND : 0;

    for (size_t i = 0; rest != NULL && i < COUNT(units); i++)
        if (strcasecmp(rest, units[i].name) == 0)
            size = units[i].size;
    if (size == 0)
        return error_set(
            error,
            "%s needs a number and a unit (ms, s, m, h, d), such as 3s, not \"%s\"",
            row->key, value);
    if (may_be_thousands(value))
        return error_set(error, "%s \"%s\" is ambiguous: write 1500ms, or 1.5s",
                         row->key, value);

    number *= (double)size;
    if (!(number >= (double)row->least && number <= (double)row->most)) {
        const struct unit *low = largest_unit(row->least);
        const struct unit *high = largest_unit(row->most);

        return error_set(error, "%s is from %" PRId64 "%s to %" PRId64 "%s, not \"%s\"",
                         row->key, row->least / low->size, low->name,
                         row->most / high->size, high->name, value);
    }
    *duration = (usec)(number + 0.001);
    return true;
}

bool setting_choose(const char *key, const char *value, const char *const *choices,
                    int *place, struct error *error)
{
    struct nearest nearest = {.word = value};
    struct buffer list = {0};

    for (int i = 0; choices[i] != NULL; i++) {
        if (strcasecmp(value, choices[i]) == 0) {
            *place = i;
            return true;
        }
    }
    for (size_t i = 0; choices[i] != NULL; i++) {
        nearest_offer(&nearest, choices[i]);
        if (i > 0)
            buffer_add_text(&list, choices[i + 1] != NULL ? ", " : " or ");
        buffer_add_text(&list, choices[i]);
    }
    error_set(error, "%s is %s, not \"%s\"; did you mean \"%s\"?", key,
              buffer_text(&list), value, nearest.best);
    buffer_free(&list);
    return false;
}

static bool parse_endpoint(const char *key, const char *value,
                           struct endpoint *endpoint, struct error *error)
{
    struct endpoint parsed;

    if (!endpoint_parse(&parsed, value, error))
        return error_set(error, "%s: %s", key, error->text);
    endpoint_free(endpoint);
    *endpoint = parsed;
    return true;
}

static bool parse(const struct setting *row, void *field, const char *value,
                  struct error *error)
{
    switch (row->type) {
    case SETTING_FLAG:
        return parse_flag(row->key, value, field, error);
    case SETTING_NUMBER:
        return parse_number(row, value, field, error);
    case SETTING_SPEED:
        return parse_speed(row->key, value, field, error);
    case SETTING_DURATION:
        return parse_duration(row, value, field, error);
    case SETTING_CHOICE:
        return setting_choose(row->key, value, row->choices, field, error);
    case SETTING_ENDPOINT:
        return parse_endpoint(row->key, value, field, error);
    case SETTING_TEXT:
        free(*(char **)field);
        *(char **)field = xstrdup(value);
        return true;
    case SETTING_TABLE:
        break;
    }
    abort();
}

void settings_init(const struct setting *table, void *values)
{
    for (const struct setting *row = table; row != NULL && row->key != NULL; row++) {
        void *field = (char *)values + row->offset;
        struct error error;

        if (row->type == SETTING_TABLE)
            settings_init(row->table, field);
        else if (row->initial != NULL && !parse(row, field, row->initial, &error))
            assert(!"a default must be a valid value");
    }
}

void settings_free(const struct setting *table, void *values)
{
    for (const struct setting *row = table; row != NULL && row->key != NULL; row++) {
        void *field = (char *)values + row->offset;

        if (row->type == SETTING_TABLE)
            settings_free(row->table, field);
        else if (row->type == SETTING_ENDPOINT)
            endpoint_free(field);
        else if (row->type == SETTING_TEXT)
            free(*(char **)field);
    }
}

/* The key's row, with *offset moved on to its field; or NULL. */
static const struct setting *find(const struct setting *table, const char *key,
                                  size_t *offset)
{
    for (const struct setting *row = table; row != NULL && row->key != NULL; row++) {
        const struct setting *found = NULL;

        if (row->type == SETTING_TABLE)
            found = find(row->table, key, offset);
        else if (strcasecmp(row->key, key) == 0)
            found = row;
        if (found != NULL) {
            *offset += row->offset;
            return found;
        }
    }
    return NULL;
}

static void offer_keys(const struct setting *table, struct nearest *nearest)
{
    for (const struct setting *row = table; row != NULL && row->key != NULL; row++) {
        if (row->type == SETTING_TABLE)
            offer_keys(row->table, nearest);
        else
            nearest_offer(nearest, row->key);
    }
}

bool settings_have(const struct setting *table, const char *key)
{
    size_t offset = 0;

    return find(table, key, &offset) != NULL;
}

bool settings_know(const struct setting *table, struct nearest *nearest)
{
    if (settings_have(table, nearest->word))
        return true;
    offer_keys(table, nearest);
    return false;
}

bool settings_set(const struct setting *table, void *values, const char *key,
                  const char *value, struct error *error)
{
    size_t offset = 0;
    const struct setting *row = find(table, key, &offset);

    if (row == NULL)
        return error_set(error, "unknown key \"%s\"", key);
    return parse(row, (char *)values + offset, value, error);
}

bool setting_texts_equal(const char *a, const char *b)
{
    return a == NULL || b == NULL ? a == b : strcmp(a, b) == 0;
}

static bool fields_equal(const struct setting *row, const void *a, const void *b)
{
    switch (row->type) {
    case SETTING_FLAG:
        return *(const bool *)a == *(const bool *)b;
    case SETTING_NUMBER:
    case SETTING_CHOICE:
        return *(const int *)a == *(const int *)b;
    case SETTING_SPEED:
        return *(const double *)a == *(const double *)b;
    case SETTING_DURATION:
        return *(const usec *)a == *(const usec *)b;
    case SETTING_TEXT:
        return setting_texts_equal(*(char *const *)a, *(char *const *)b);
    case SETTING_ENDPOINT:
        return endpoint_equal(a, b);
    case SETTING_TABLE:
        return settings_equal(row->table, a, b);
    }
    return false;
}

bool settings_equal(const struct setting *table, const void *a, const void *b)
{
    for (const struct setting *row = table; row != NULL && row->key != NULL; row++)
        if (!fields_equal(row, (const char *)a + row->offset,
                          (const char *)b + row->offset))
            return false;
    return true;
}
