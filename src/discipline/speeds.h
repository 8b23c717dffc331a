/* The speeds that a kind of terminal was built for. An emulator may have any, so
 * another speed earns only a warning. */
#ifndef DISCIPLINE_SPEEDS_H
#define DISCIPLINE_SPEEDS_H

#include "discipline/settings.h"

/* A row of a discipline's table. The first row that fits a line is the one for it. */
struct speeds {
    const char *terminal; /* in words, with no article; NULL ends the table */
    double each[16];      /* rising; the rest are 0 */
    double up_to;         /* any speed between the last and this will do too */
    /* The row is only for lines where the user wrote this; that needs presets. */
    struct setting_value when;
};

/* Fails, and names the speeds that there are, if the line's is not among them. */
bool speeds_check(const struct line_settings *line, struct error *error);

#endif
