/* Who is on a Burroughs multipoint line, and in which groups. */
#ifndef TERMINAL_TD820_LINE_ROSTER_H
#define TERMINAL_TD820_LINE_ROSTER_H

#include "terminal/td820/line/burroughs.h"

#define ROSTER_NOBODY SIZE_MAX

extern const struct setting burroughs_roster_settings[];

bool burroughs_roster_parse_group(const char *text, char address[ADDRESS_SIZE],
                                  struct error *error);
bool burroughs_roster_check(const struct line_settings *line,
                            const struct station_settings *const *stations,
                            size_t count, struct error *error);

/* The place of the true station that has this address, or ROSTER_NOBODY. */
size_t burroughs_roster_find(const struct circuit *circuit, const char *address);

/* Writes the address of the group poll that can stand in for a station's own. */
bool burroughs_roster_poll_group(const struct burroughs *line, size_t station,
                                 char group[ADDRESS_SIZE]);
bool burroughs_roster_is_polled_by(const struct burroughs *line, size_t station,
                                   const char *address);

/* Whether a station may show what is sent to a group. */
bool burroughs_roster_may_hear(const struct station *station,
                               const struct station *group);
/* The address that is to answer for a group, or NULL. Unless the user has named one,
 * each `turn` gives the next of the members that are answering. */
const char *burroughs_roster_spokesman(const struct circuit *circuit,
                                       const struct station *group, size_t turn);

#endif
