#include "line/plant.h"

#include <strings.h>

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

    for (size_t i = 0; i < plant->line_count; i++)
        if (strcasecmp(line_config(plant->lines[i])->name, name) == 0)
            return plant->lines[i];
    for (size_t i = 0; i < plant->line_count; i++)
        nearest_offer(&nearest, line_config(plant->lines[i])->name);
    return not_found("line", &nearest, error);
}

/* Looks for the name; with `nearest`, offers it every other one on the way. */
static struct session *find_session(const struct plant *plant, const char *name,
                                    struct nearest *nearest)
{
    for (size_t i = 0; i < plant->line_count; i++) {
        const struct line_config *line = line_config(plant->lines[i]);

        for (size_t j = 0; j < line->station_count + line->group_count; j++) {
            if (strcasecmp(line->stations[j].name, name) == 0)
                return line_session(plant->lines[i], j);
            if (nearest != NULL)
                nearest_offer(nearest, line->stations[j].name);
        }
    }
    return NULL;
}

struct session *plant_session(const struct plant *plant, const char *name,
                              struct error *error)
{
    struct session *session = find_session(plant, name, NULL);
    struct nearest nearest = {.word = name};

    if (session != NULL)
        return session;
    find_session(plant, name, &nearest);
    return not_found("station", &nearest, error);
}
