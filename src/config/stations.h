/* The [station] and [group] sections, and the defaults that a line gives them. */
#ifndef CONFIG_STATIONS_H
#define CONFIG_STATIONS_H

#include "config/reader.h"

/* A line's section, and those of the stations that name it. */
struct line_sections {
    struct section *line;
    struct section **stations; /* and then the groups */
    size_t count;
    size_t group_count;
    bool doubtful; /* a station that names no known line may have meant this one */
};

extern const struct section_kind stations_section;
extern const struct section_kind stations_group_section;

/* Whether a station of this discipline, or of any if NULL, takes the key. */
bool stations_know(const struct discipline *discipline, struct nearest *nearest);
/* Rejects a key that only other terminals or procedures have. */
void stations_reject_foreign(struct reader *reader, struct entry *entry,
                             const struct discipline *discipline);

/* The line's own settings have been read. */
void stations_read(struct reader *reader, const struct line_sections *sections,
                   struct line_config *line);
void stations_free(struct line_config *line);

/* Hosts are compared by identity. */
bool stations_equal(const struct discipline *discipline, const struct station_config *a,
                    const struct station_config *b);

#endif
