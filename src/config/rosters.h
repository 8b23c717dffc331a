/* Sorts the [station] and [group] sections by the line that each names. */
#ifndef CONFIG_ROSTERS_H
#define CONFIG_ROSTERS_H

#include "config/reader.h"

/* A line's section, and those of the stations that name it. */
struct roster {
    struct section *line;
    struct section **stations; /* and then the groups */
    size_t count;
    size_t group_count;
    bool doubtful; /* a station that names no known line may have meant this one */
};

/* One for each line, in order. */
struct roster *rosters_gather(struct reader *reader);
void rosters_free(struct roster *rosters, size_t count);

#endif
