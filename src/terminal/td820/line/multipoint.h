/* A polled line of TD820s, for the rows of its dialects. */
#ifndef TERMINAL_TD820_LINE_MULTIPOINT_H
#define TERMINAL_TD820_LINE_MULTIPOINT_H

#include "terminal/td820/line/dialect.h"
#include "terminal/td820/line/groups.h"

void *burroughs_multipoint_start(struct circuit *circuit,
                                 const struct burroughs_dialect *dialect, usec now);
void burroughs_multipoint_stop(void *instance);
void burroughs_multipoint_receive(void *instance, const uint8_t *bytes, size_t length,
                                  usec now);
usec burroughs_multipoint_advance(void *instance, usec now);

#define BURROUGHS_MULTIPOINT                                                           \
    BURROUGHS_TERMINAL,                                                                \
        .defaults = (const struct setting_value[]){{"speed", "9600"}, {0}},            \
        .parse_group = burroughs_parse_group, .has_broadcast = true,                   \
        .check = burroughs_check_members, .stop = burroughs_multipoint_stop,           \
        .receive = burroughs_multipoint_receive,                                       \
        .advance = burroughs_multipoint_advance

#endif
