#include "util/setting.h"

#include <assert.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "util/alloc.h"
#include "util/buffer.h"
#include "util/endpoint.h"
#include "util/quantity.h"
#include "util/spelling.h"

static bool parse_flag(const char *key, const char *value, bool *flag,
                       struct error *error)
{
    static const char *const words[] = {"yes", "no", NULL};
    int place = 0;

    if (!setting_choose(key, value, words, &place, error))
        return false;
    *flag = place == 0;
    return true;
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

bool setting_choose(const char *key, const char *value, const char *const *choices,
                    int *place, struct error *error)
{
    struct nearest nearest = {.word = value};
    struct buffer list = {0};

    for (int i = 0; choices[i] != NULL; i++) {
        if (spelling_means(key, value, choices[i])) {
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
    error_set(error, "%s is %s, not \"%s\"%s", key, buffer_text(&list), value,
              nearest_hint(&nearest));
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
        return quantity_speed(row->key, value, field, error);
    case SETTING_DURATION:
        return quantity_duration(row->key, value, row->least, row->most, field, error);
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
