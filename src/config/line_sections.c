#include "config/line_sections.h"

#include <stdlib.h>

#include "util/alloc.h"

static void reject_line(struct reader *reader, struct entry *entry)
{
    const struct sections *lines = &reader->sections[SECTION_LINE];
    struct nearest nearest = {.word = entry->value};

    if (mistakes_would_show(&reader->mistakes, entry->line))
        for (size_t i = 0; i < lines->count; i++)
            nearest_offer(&nearest, lines->all[i]->name);
    if (nearest.best != NULL)
        reader_reject(reader, entry, "unknown line \"%s\"; did you mean \"%s\"?",
                      entry->value, nearest.best);
    else
        reader_reject(reader, entry, "unknown line \"%s\": the file has no [line NAME]",
                      entry->value);
}

static struct line_sections *find_line(struct reader *reader,
                                       struct line_sections *by_line,
                                       const struct section *station)
{
    const struct sections *lines = &reader->sections[SECTION_LINE];
    struct entry *entry = reader_require(reader, station, "line");

    if (entry == NULL)
        return NULL;

    struct section **place = index_find(&lines->by_name, entry->value);
    if (place != NULL)
        return &by_line[place - lines->all];
    reject_line(reader, entry);
    return NULL;
}

/* False if any of them names no known line. */
static bool sort_by_line(struct reader *reader, struct line_sections *by_line, int kind)
{
    const struct sections *sections = &reader->sections[kind];
    bool all = true;

    for (size_t i = 0; i < sections->count; i++) {
        struct line_sections *own = find_line(reader, by_line, sections->all[i]);

        if (own == NULL) {
            all = false;
            continue;
        }
        const size_t place = own->count + own->group_count;
        own->stations = xrealloc(own->stations, place + 1, sizeof(struct section *));
        own->stations[place] = sections->all[i];
        ++*(kind == SECTION_GROUP ? &own->group_count : &own->count);
    }
    return all;
}

struct line_sections *line_sections_gather(struct reader *reader)
{
    const struct sections *lines = &reader->sections[SECTION_LINE];
    struct line_sections *by_line = xcalloc(lines->count + 1, sizeof *by_line);
    const bool strays = !sort_by_line(reader, by_line, SECTION_STATION);

    sort_by_line(reader, by_line, SECTION_GROUP);
    for (size_t i = 0; i < lines->count; i++) {
        by_line[i].line = lines->all[i];
        by_line[i].doubtful = strays;
    }
    return by_line;
}

void line_sections_free(struct line_sections *by_line, size_t count)
{
    for (size_t i = 0; i < count; i++)
        free(by_line[i].stations);
    free(by_line);
}
