/* A polled line of TD820s, for the rows of its dialects. */
#ifndef TERMINAL_TD820_LINE_MULTIPOINT_H
#define TERMINAL_TD820_LINE_MULTIPOINT_H

#include "terminal/td820/line/burroughs.h"
#include "terminal/td820/line/exchange.h"

/* The stations of a multipoint line, and the groups that they are members of. */
#define BURROUGHS_NO_STATION SIZE_MAX

extern const struct setting burroughs_member_settings[];

bool burroughs_parse_group(const char *text, char address[ADDRESS_SIZE],
                           struct error *error);
bool burroughs_check_members(const struct line_settings *line,
                             const struct station_settings *const *stations,
                             size_t count, struct error *error);

/* The place of the true station that has this address, or BURROUGHS_NO_STATION. */
size_t burroughs_find_station(const struct circuit *circuit, const char *address);

/* Writes the address of the group poll that can stand in for a station's own. */
bool burroughs_group_poll_address(const struct burroughs *line, size_t station,
                                  char group[ADDRESS_SIZE]);
bool burroughs_group_is_polled_by(const struct burroughs *line, size_t station,
                                  const char *address);

/* Whether a station may show what is sent to a group. */
bool burroughs_group_may_hear(const struct station *station,
                              const struct station *group);
/* The address that is to answer for a group, or NULL. Unless the user has named one,
 * each `turn` gives the next of the members that are answering. */
const char *burroughs_group_answerer(const struct circuit *circuit,
                                     const struct station *group, size_t turn);

void *burroughs_multipoint_start(struct circuit *circuit,
                                 const struct burroughs_dialect *dialect, usec now);
void burroughs_multipoint_stop(void *instance);
void burroughs_multipoint_receive(void *instance, const uint8_t *bytes, size_t length,
                                  usec now);
usec burroughs_multipoint_advance(void *instance, usec now);

#define BURROUGHS_MULTIPOINT                                                           \
    BURROUGHS_TERMINAL, .parse_group = burroughs_parse_group, .has_broadcast = true,   \
                        .check = burroughs_check_members,                              \
                        .stop = burroughs_multipoint_stop,                             \
                        .receive = burroughs_multipoint_receive,                       \
                        .advance = burroughs_multipoint_advance

#endif
