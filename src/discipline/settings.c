#include "discipline/settings.h"

#include <assert.h>
#include <stdlib.h>
#include <strings.h>

#include "discipline/discipline.h"
#include "util/alloc.h"

static const struct setting common_settings[] = {
    {"speed", SETTING_SPEED, offsetof(struct line_settings, speed), .initial = NULL},
    {"pace", SETTING_FLAG, offsetof(struct line_settings, pace), .initial = "yes"},
    {0},
};

static void *options_new(const struct options *options)
{
    void *values = xcalloc(1, options->size);

    settings_init(options->table, values);
    return values;
}

static void options_free(const struct options *options, void *values)
{
    if (values != NULL)
        settings_free(options->table, values);
    free(values);
}

static bool is_key(struct nearest *nearest, const char *key)
{
    nearest_offer(nearest, key);
    return strcasecmp(nearest->word, key) == 0;
}

void line_settings_init(struct line_settings *line, const struct discipline *discipline)
{
    *line = (struct line_settings){
        .discipline = discipline,
        .code = discipline->codes[0],
        .options = options_new(&discipline->line_options),
    };
    settings_init(common_settings, line);
    for (const struct setting_value *given = discipline->defaults; given->key;
         given++) {
        struct error error;

        if (!line_settings_set(line, given->key, given->value, &error))
            assert(!"a default must be a valid value");
    }
}

void line_settings_free(struct line_settings *line)
{
    if (line->discipline != NULL)
        options_free(&line->discipline->line_options, line->options);
    line->options = NULL;
}

bool line_settings_know(const struct discipline *discipline, struct nearest *nearest)
{
    return is_key(nearest, "code") || settings_know(common_settings, nearest) ||
           settings_know(discipline->line_options.table, nearest);
}

static bool set_code(struct line_settings *line, const char *value, struct error *error)
{
    const struct discipline *discipline = line->discipline;
    int place;

    if (!setting_choose("code", value, discipline->codes, &place, error))
        return error_set(error, "on a %s, %s", discipline->terminal, error->text);
    line->code = discipline->codes[place];
    return true;
}

bool line_settings_set(struct line_settings *line, const char *key, const char *value,
                       struct error *error)
{
    if (strcasecmp(key, "code") == 0)
        return set_code(line, value, error);
    if (settings_know(common_settings, &(struct nearest){.word = key}))
        return settings_set(common_settings, line, key, value, error);
    return settings_set(line->discipline->line_options.table, line->options, key, value,
                        error);
}

void station_settings_init(struct station_settings *station,
                           const struct discipline *discipline)
{
    *station =
        (struct station_settings){.options = options_new(&discipline->station_options)};
}

void station_settings_free(struct station_settings *station,
                           const struct discipline *discipline)
{
    if (discipline != NULL)
        options_free(&discipline->station_options, station->options);
    station->options = NULL;
}

bool station_settings_know(const struct discipline *discipline, struct nearest *nearest)
{
    return (discipline->parse_address != NULL && is_key(nearest, "address")) ||
           settings_know(discipline->station_options.table, nearest);
}

bool station_settings_set(struct station_settings *station,
                          const struct discipline *discipline, const char *key,
                          const char *value, struct error *error)
{
    if (discipline->parse_address != NULL && strcasecmp(key, "address") == 0)
        return station->role == ROLE_GROUP
                   ? discipline->parse_group(value, station->address, error)
                   : discipline->parse_address(value, station->address, error);
    return settings_set(discipline->station_options.table, station->options, key, value,
                        error);
}
