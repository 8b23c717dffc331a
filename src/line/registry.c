#include "line/registry.h"

#include "config/lookup.h"
#include "util/nearest.h"

void registry_start(struct registry *registry)
{
    for (size_t i = 0; i < registry->line_count; i++)
        line_start(registry->lines[i]);
}

bool registry_stop(struct registry *registry)
{
    for (size_t i = 0; i < registry->line_count; i++)
        line_stop(registry->lines[i]);
    return journal_flush(registry->journal);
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

struct line *registry_line(const struct registry *registry, const char *name,
                           struct error *error)
{
    struct nearest nearest = {.word = name};

    if (config_line(registry->config, name) != NULL)
        return registry->lines[config_line_place(registry->config, name)];
    for (size_t i = 0; i < registry->line_count; i++)
        nearest_offer(&nearest, line_config(registry->lines[i])->name);
    return not_found("line", &nearest, error);
}

struct session *registry_session(const struct registry *registry, const char *name,
                                 struct error *error)
{
    const struct config *config = registry->config;
    const struct line_config *home = config_line_of(config, name);
    struct nearest nearest = {.word = name};

    if (home != NULL)
        return line_session(registry->lines[config_line_place(config, home->name)],
                            (size_t)(config_station_on(home, name) - home->stations));
    for (size_t i = 0; i < config->line_count; i++) {
        const struct line_config *line = config->lines[i];

        for (size_t j = 0; j < line->station_count + line->group_count; j++)
            nearest_offer(&nearest, line->stations[j].name);
    }
    return not_found("station", &nearest, error);
}
