/* The stations that the command line asks for. */
#ifndef FEPTERM_STATION_LIST_H
#define FEPTERM_STATION_LIST_H

#include "sim/sim_line.h"

/* Its owner sets the first three members, and zeroes the rest. */
struct station_list {
    const char *terminal;
    const struct sim_type *type; /* the one that `terminal` names */
    bool fast;

    struct buffer addresses; /* each followed by a comma */
    struct assignment *assignments;
    size_t count;
};

/* One -a: addresses and ranges, with commas between them. */
void station_list_add_addresses(struct station_list *stations, const char *list);
/* One -o: [ADDRESS:]KEY=VALUE. The text is divided in place, and must last. */
bool station_list_assign(struct station_list *stations, char *text,
                         struct error *error);
/* Adds the stations, and loads their tapes. It uses the addresses up. */
bool station_list_fill(struct station_list *stations, struct sim_line *line,
                       struct error *error);
void station_list_free(struct station_list *stations);

#endif
