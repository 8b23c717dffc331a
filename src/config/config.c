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

struct config *config_load(const char *path, struct buffer *mistakes)
{
    struct reader reader = {.config = xcalloc(1, sizeof *reader.config)};
    struct document document = {0};
    struct buffer text = {0};

    reader.claims.mistakes = &reader.mistakes;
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
    free(config);
}
