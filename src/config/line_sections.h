/* Sorts the [station] and [group] sections by the line that each names. */
#ifndef CONFIG_LINE_SECTIONS_H
#define CONFIG_LINE_SECTIONS_H

#include "config/reader.h"

/* A line's section, and those of the stations that name it. */
struct line_sections {
    struct section *line;
    struct section **stations; /* and then the groups */
    size_t count;
    size_t group_count;
    bool doubtful; /* a station that names no known line may have meant this one */
};

/* One for each line, in order. */
struct line_sections *line_sections_gather(struct reader *reader);
void line_sections_free(struct line_sections *by_line, size_t count);

#endif
