#include "terminal/alias.h"

#include <ctype.h>
#include <stdio.h>
#include <string.h>

#include "terminal/families.h"
#include "terminal/table.h"
#include "util/spelling.h"

#define ALIASES(disciplines, simulators, aliases) aliases,

/* With no terminal and key, any row will do. */
static const struct alias *find(const char *terminal, const char *key,
                                const char *written)
{
    static const struct alias *const lists[] = {FAMILIES(ALIASES)};

    for (size_t i = 0; i < COUNT(lists); i++) {
        for (const struct alias *row = lists[i]; row->terminal != NULL; row++) {
            const bool applies =
                key == NULL || (row->key != NULL && strcasecmp(row->key, key) == 0 &&
                                spelling_among(terminal, row->terminal));

            if (applies && spelling_among(written, row->spellings))
                return row;
        }
    }
    return NULL;
}

const char *alias_terminal(const char *written, struct setting_value *implied)
{
    const struct alias *row = find(NULL, NULL, written);

    *implied = (struct setting_value){0};
    if (row == NULL)
        return written;
    *implied = (struct setting_value){row->key, row->value};
    return row->terminal;
}

/* A character format, as in 8N1, 7-E-2 or 8,n,1. */
struct format {
    const char *text;
    int data_bits;
    const char *parity;
    const char *stop_bits;
};

static bool read_format(const char *text, struct format *format)
{
    static const char *const parities[] = {"none", "even", "odd", "mark", "space"};
    static const char gaps[] = " ,-/";

    if (*text < '5' || *text > '8')
        return false;
    const char *letter = text + 1 + strspn(text + 1, gaps);

    for (size_t i = 0; i < COUNT(parities); i++) {
        if (tolower((unsigned char)*letter) == parities[i][0]) {
            *format = (struct format){text, *text - '0', parities[i],
                                      letter + 1 + strspn(letter + 1, gaps)};
            return spelling_among(format->stop_bits, "1|1.5|1,5|2");
        }
    }
    return false;
}

/* It is the whole of a framing or parity, or it follows a speed. */
static bool find_format(struct setting_value setting, struct format *format)
{
    if (spelling_among(setting.key, "framing|parity"))
        return read_format(setting.value, format);
    if (strcasecmp(setting.key, "speed") == 0)
        for (const char *at = setting.value; (at = strpbrk(at, " ,-/")) != NULL;)
            if (read_format(++at, format))
                return true;
    return false;
}

static bool check_format(const char *terminal, const struct format *format,
                         struct error *error)
{
    const struct discipline *discipline = discipline_find(terminal, NULL, error);
    const bool has_parity = strcmp(format->parity, "none") != 0;

    if (discipline == NULL)
        return false;
    const struct setting *table = discipline->line_options.table;

    if (!settings_have(table, "stop-bits"))
        return error_set(error, "a %s has its own character format: remove \"%s\"%s",
                         discipline->terminal, format->text,
                         settings_have(table, "parity") ? ", and set only parity" : "");
    if (format->data_bits == 5 && !has_parity)
        return error_set(error, "for \"%s\", write code = ita2 and stop-bits = %s",
                         format->text, format->stop_bits);
    return format->data_bits + has_parity == 8 ||
           error_set(error,
                     "data and parity make eight bits, as in 8N1 or 7E1; not \"%s\"",
                     format->text);
}

bool alias_setting(const char *terminal, struct setting_value written,
                   struct meaning *meaning, struct error *error)
{
    const struct setting_value setting = {spelling_key(written.key), written.value};
    const struct alias *row = find(terminal, setting.key, setting.value);
    struct setting_value *next = meaning->settings;
    struct format format;

    *meaning = (struct meaning){0};
    if (!find_format(setting, &format)) {
        *next = row != NULL ? (struct setting_value){row->key, row->value} : setting;
        return true;
    }
    if (format.text > setting.value) {
        size_t length = (size_t)(format.text - setting.value);

        while (length > 0 && !isalnum((unsigned char)setting.value[length - 1]))
            length--;
        snprintf(meaning->speed, sizeof meaning->speed, "%.*s", (int)length,
                 setting.value);
        *next++ = (struct setting_value){"speed", meaning->speed};
    }
    *next++ = (struct setting_value){"parity", format.parity};
    *next = (struct setting_value){"stop-bits", format.stop_bits};
    return check_format(terminal, &format, error);
}
