/*
 * Settings as table rows: a key, its type, its default and where its value goes.
 * Whoever uses a setting declares it; the configuration reader knows only tables.
 */
#ifndef UTIL_SETTING_H
#define UTIL_SETTING_H

#include <stddef.h>
#include <stdint.h>

#include "util/error.h"
#include "util/nearest.h"

/* Each type, with the C type of its field. */
enum setting_type {
    SETTING_FLAG,     /* bool: yes or no */
    SETTING_NUMBER,   /* int, from least to most */
    SETTING_SPEED,    /* double, in bit/s */
    SETTING_DURATION, /* usec, from least to most: 200ms, 3s, 5m, 2h, 30d */
    SETTING_CHOICE,   /* an enum: the place of the value among the choices */
    SETTING_TEXT,     /* char *, which settings_free frees */
    SETTING_ENDPOINT, /* struct endpoint, which settings_free frees */
    SETTING_TABLE,    /* a structure with a table of its own; the key is only a label */
};

/* A table ends with a row that has no key. */
struct setting {
    const char *key;
    enum setting_type type;
    size_t offset;
    const char *initial; /* as a user would write it; NULL leaves the field zero */
    int64_t least;
    int64_t most;
    const char *const *choices; /* ends with NULL */
    const struct setting *table;
};

/* A list of these ends with one that has no key. */
struct setting_value {
    const char *key;
    const char *value;
};

/* Everywhere below, a NULL table is an empty one, and letter case is ignored. */

/* Gives a zeroed structure its defaults. */
void settings_init(const struct setting *table, void *values);
void settings_free(const struct setting *table, void *values);

bool settings_have(const struct setting *table, const char *key);
/* The same; but if not, `nearest` has been offered all that it has. */
bool settings_know(const struct setting *table, struct nearest *nearest);

/* Stores a value under a key of the table. The error names the key and the fix. */
bool settings_set(const struct setting *table, void *values, const char *key,
                  const char *value, struct error *error);

/* The place of `value` among `choices`, or an error that lists them. */
bool setting_choose(const char *key, const char *value, const char *const *choices,
                    int *place, struct error *error);

bool settings_equal(const struct setting *table, const void *a, const void *b);
/* Either may be NULL. */
bool setting_texts_equal(const char *a, const char *b);

#endif
