/* The stations that the command line asks for. */
#ifndef FEPTERM_ROSTER_H
#define FEPTERM_ROSTER_H

#include "sim/party.h"

/* Its owner sets the first three members, and zeroes the rest. */
struct roster {
    const char *terminal;
    const struct sim_type *type; /* the one that `terminal` names */
    bool fast;

    struct buffer addresses; /* each followed by a comma */
    struct assignment *assignments;
    size_t count;
};

/* One -a: addresses and ranges, with commas between them. */
void roster_add_addresses(struct roster *roster, const char *list);
/* One -o: [ADDRESS:]KEY=VALUE. The text is divided in place, and must last. */
bool roster_assign(struct roster *roster, char *text, struct error *error);
/* Adds the stations, and loads their tapes. It uses the addresses up. */
bool roster_fill(struct roster *roster, struct party *party, struct error *error);
void roster_free(struct roster *roster);

#endif
