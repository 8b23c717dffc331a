#include "line/plant.h"

#include "config/lookup.h"
#include "util/nearest.h"

void plant_start(struct plant *plant)
{
    for (size_t i = 0; i < plant->line_count; i++)
        line_start(plant->lines[i]);
}

bool plant_stop(struct plant *plant)
{
    for (size_t i = 0; i < plant->line_count; i++)
        line_stop(plant->lines[i]);
    return journal_flush(plant->journal);
}

static void *not_found(const char *kind, const struct nearest *nearest,
                       struct error *error)
{
    if (nearest->best == NULL)
        error_set(error, "there is no %s \"%s\"", kind, nearest->word);
    else
        error_set(error, "there is no %s \"%s\"; did you mean \"%s\"?", kind,
                  nearest->word, nearest->best);
    return NULL;
}

struct line *plant_line(const struct plant *plant, const char *name,
                        struct error *error)
{
    struct nearest nearest = {.word = name};

    if (config_line(plant->config, name) != NULL)
        return plant->lines[config_line_place(plant->config, name)];
    for (size_t i = 0; i < plant->line_count; i++)
        nearest_offer(&nearest, line_config(plant->lines[i])->name);
    return not_found("line", &nearest, error);
}

struct session *plant_session(const struct plant *plant, const char *name,
                              struct error *error)
{
    const struct config *config = plant->config;
    const struct line_config *home = config_line_of(config, name);
    struct nearest nearest = {.word = name};

    if (home != NULL)
        return line_session(plant->lines[config_line_place(config, home->name)],
                            (size_t)(config_station_on(home, name) - home->stations));
    for (size_t i = 0; i < config->line_count; i++) {
        const struct line_config *line = config->lines[i];

        for (size_t j = 0; j < line->station_count + line->group_count; j++)
            nearest_offer(&nearest, line->stations[j].name);
    }
    return not_found("station", &nearest, error);
}
