/*
 * Fits the plant to a configuration, at start-up and at each reload.
 *
 * A line or session that no configuration binds is a spare. It is either about to be
 * bound, or has been removed and stays until the store has its last changes. So one
 * that returns is never loaded from a store that is behind.
 */
#include <assert.h>
#include <stdlib.h>

#include "config/lookup.h"
#include "line/plant.h"
#include "util/alloc.h"

/* It has one or the other. */
struct spare {
    LIST_ENTRY(spare) link;
    struct line *line;
    struct session *session;
};

static const char *owner_of(const struct spare *spare)
{
    return spare->line != NULL ? line_owner(spare->line)
                               : session_owner(spare->session);
}

static void add_spare(struct plant *plant, struct line *line, struct session *session)
{
    struct spare *spare = xcalloc(1, sizeof *spare);

    spare->line = line;
    spare->session = session;
    LIST_INSERT_HEAD(&plant->spares, spare, link);
    index_add(&plant->spare_owners, owner_of(spare), spare);
}

/* NULL if there is none. */
static struct spare *find_spare(const struct plant *plant, const char *kind,
                                const char *name)
{
    char *owner = journal_owner(kind, name);
    struct spare *spare = index_find(&plant->spare_owners, owner);

    free(owner);
    return spare;
}

static struct spare take_spare(struct plant *plant, struct spare *spare)
{
    assert(spare != NULL);
    const struct spare taken = *spare;

    index_remove(&plant->spare_owners, owner_of(spare));
    LIST_REMOVE(spare, link);
    free(spare);
    return taken;
}

static void free_spare(struct spare spare)
{
    if (spare.line != NULL)
        line_free(spare.line);
    else
        session_free(spare.session);
}

void plant_tidy(struct plant *plant)
{
    for (struct spare *spare = LIST_FIRST(&plant->spares), *next; spare; spare = next) {
        next = LIST_NEXT(spare, link);
        if (spare->line != NULL ? line_is_stored(spare->line)
                                : session_is_stored(spare->session))
            free_spare(take_spare(plant, spare));
    }
}

static bool provide_line(struct plant *plant, const char *name, struct error *error)
{
    if (config_line(plant->config, name) != NULL || find_spare(plant, "line", name))
        return true;

    struct line *line = line_load(name, plant->journal, &plant->controllers, error);
    if (line != NULL)
        add_spare(plant, line, NULL);
    return line != NULL;
}

static bool provide_session(struct plant *plant, const char *name, struct error *error)
{
    if (config_line_of(plant->config, name) || find_spare(plant, "station", name))
        return true;

    struct session *session = session_load(name, plant->journal, error);
    if (session != NULL)
        add_spare(plant, NULL, session);
    return session != NULL;
}

bool plant_prepare(struct plant *plant, const struct config *config,
                   struct error *error)
{
    for (size_t i = 0; i < config->line_count; i++) {
        const struct line_config *line = config->lines[i];

        if (line == config_line(plant->config, line->name))
            continue;
        if (!provide_line(plant, line->name, error))
            return false;
        for (size_t j = 0; j < line->station_count + line->group_count; j++)
            if (!provide_session(plant, line->stations[j].name, error))
                return false;
    }
    return true;
}

static void dismantle(struct plant *plant, struct line *line, const struct config *next)
{
    const struct line_config *config = line_config(line);

    for (size_t i = 0; i < config->station_count + config->group_count; i++)
        add_spare(plant, NULL, line_session(line, i));
    add_spare(plant, line, NULL);
    line_unbind(line, next);
}

static struct line *assemble(struct plant *plant, const struct line_config *config)
{
    const size_t count = config->station_count + config->group_count;
    struct session **sessions = xcalloc(count, sizeof(struct session *));
    struct line *line = take_spare(plant, find_spare(plant, "line", config->name)).line;

    for (size_t i = 0; i < count; i++)
        sessions[i] =
            take_spare(plant, find_spare(plant, "station", config->stations[i].name))
                .session;
    line_bind(line, config, sessions);
    return line;
}

static struct retention retention_of(const struct config *config)
{
    return (struct retention){config->transcript_age, config->transcript_rows};
}

void plant_refit(struct plant *plant, const struct config *config)
{
    struct line **lines = xcalloc(config->line_count, sizeof(struct line *));

    for (size_t i = 0; i < plant->line_count; i++) {
        const struct line_config *line = plant->config->lines[i];

        if (line == config_line(config, line->name))
            lines[config_line_place(config, line->name)] = plant->lines[i];
        else
            dismantle(plant, plant->lines[i], config);
    }
    for (size_t i = 0; i < config->line_count; i++)
        if (lines[i] == NULL)
            lines[i] = assemble(plant, config->lines[i]);
    free(plant->lines);
    plant->lines = lines;
    plant->line_count = config->line_count;
    plant->config = config;
    store_retain(journal_store(plant->journal), retention_of(config));
}

bool plant_open(struct plant *plant, const struct config *config, struct error *error)
{
    static const struct config empty;
    struct store *store = store_open(config->database, retention_of(config), error);

    if (store == NULL)
        return false;
    *plant = (struct plant){.config = &empty, .journal = journal_new(store)};
    if (!plant_prepare(plant, config, error)) {
        plant_close(plant);
        return false;
    }
    plant_refit(plant, config);
    return true;
}

void plant_close(struct plant *plant)
{
    for (size_t i = 0; i < plant->line_count; i++)
        line_free(plant->lines[i]);
    for (struct spare *spare = LIST_FIRST(&plant->spares), *next; spare; spare = next) {
        next = LIST_NEXT(spare, link);
        free_spare(take_spare(plant, spare));
    }
    free(plant->lines);
    journal_free(plant->journal);
    *plant = (struct plant){0};
}
