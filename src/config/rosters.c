#include "config/rosters.h"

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

static struct roster *find_roster(struct reader *reader, struct roster *rosters,
                                  const struct section *station)
{
    const struct sections *lines = &reader->sections[SECTION_LINE];
    struct entry *entry = reader_require(reader, station, "line");

    if (entry == NULL)
        return NULL;

    struct section **place = index_find(&lines->by_name, entry->value);
    if (place != NULL)
        return &rosters[place - lines->all];
    reject_line(reader, entry);
    return NULL;
}

/* False if any of them names no known line. */
static bool enrol(struct reader *reader, struct roster *rosters, int kind)
{
    const struct sections *sections = &reader->sections[kind];
    bool all = true;

    for (size_t i = 0; i < sections->count; i++) {
        struct roster *roster = find_roster(reader, rosters, sections->all[i]);

        if (roster == NULL) {
            all = false;
            continue;
        }
        const size_t place = roster->count + roster->group_count;
        roster->stations =
            xrealloc(roster->stations, place + 1, sizeof(struct section *));
        roster->stations[place] = sections->all[i];
        ++*(kind == SECTION_GROUP ? &roster->group_count : &roster->count);
    }
    return all;
}

struct roster *rosters_gather(struct reader *reader)
{
    const struct sections *lines = &reader->sections[SECTION_LINE];
    struct roster *rosters = xcalloc(lines->count + 1, sizeof *rosters);
    const bool strays = !enrol(reader, rosters, SECTION_STATION);

    enrol(reader, rosters, SECTION_GROUP);
    for (size_t i = 0; i < lines->count; i++) {
        rosters[i].line = lines->all[i];
        rosters[i].doubtful = strays;
    }
    return rosters;
}

void rosters_free(struct roster *rosters, size_t count)
{
    for (size_t i = 0; i < count; i++)
        free(rosters[i].stations);
    free(rosters);
}
