/*
 * source.c makes text of the file, document.c makes sections of the text, and reader.c
 * sorts them by kind. Each kind's own module then fills in its part of the result.
 */
#include "config/config.h"

#include <stdlib.h>

#include "config/daemon.h"
#include "config/hosts.h"
#include "config/lines.h"
#include "config/source.h"
#include "config/stations.h"
#include "config/users.h"
#include "util/alloc.h"

static const struct section_kind *const kinds[SECTION_KINDS] = {
    [SECTION_FEPD] = &daemon_section,          [SECTION_HOST] = &hosts_section,
    [SECTION_LINE] = &lines_section,           [SECTION_STATION] = &stations_section,
    [SECTION_GROUP] = &stations_group_section, [SECTION_USER] = &users_section,
};

static void index_names(struct config *config)
{
    config->line_names = config->station_names = config->host_names =
        (struct index){.ignores_case = true};
    for (size_t i = 0; i < config->line_count; i++) {
        const struct line_config *line = config->lines[i];

        index_add(&config->line_names, line->name, &config->lines[i]);
        for (size_t j = 0; j < line->station_count + line->group_count; j++)
            index_add(&config->station_names, line->stations[j].name,
                      &config->lines[i]);
    }
    for (size_t i = 0; i < config->host_count; i++)
        index_add(&config->host_names, config->hosts[i]->name, &config->hosts[i]);
}

struct config *config_load(const char *path, struct buffer *mistakes)
{
    struct reader reader = {.config = xcalloc(1, sizeof *reader.config)};
    struct document document = {0};
    struct buffer text = {0};

    reader.resources.mistakes = &reader.mistakes;
    if (source_read(path, &text, &reader.mistakes)) {
        document_parse(&document, buffer_text(&text), &reader.mistakes);
        reader_sort(&reader, &document, kinds);
        for (size_t i = 0; i < COUNT(kinds); i++)
            if (kinds[i]->read != NULL)
                kinds[i]->read(&reader);
    }
    if (reader.mistakes.count > 0) {
        mistakes_print(&reader.mistakes, path, mistakes);
        config_free(reader.config);
        reader.config = NULL;
    } else {
        index_names(reader.config);
    }
    reader_free(&reader);
    document_free(&document);
    buffer_free(&text);
    return reader.config;
}

void config_free(struct config *config)
{
    if (config == NULL)
        return;
    for (size_t i = 0; i < COUNT(kinds); i++)
        if (kinds[i]->free != NULL)
            kinds[i]->free(config);
    index_free(&config->line_names);
    index_free(&config->station_names);
    index_free(&config->host_names);
    free(config);
}

struct profile config_profile(const struct line_settings *line,
                              const struct station_settings *station)
{
    const struct discipline *discipline = line->discipline;
    struct profile profile = {
        .term = "dumb", .rows = 24, .columns = 80, .shows_own_typing = true};

    if (discipline->traffic != NULL)
        profile.traffic = discipline->traffic(line);
    if (discipline->profile != NULL)
        discipline->profile(line, station, &profile);
    return profile;
}
