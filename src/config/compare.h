/* One configuration set against the next. Names are found in any letter case. */
#ifndef CONFIG_COMPARE_H
#define CONFIG_COMPARE_H

#include "config/config.h"

/*
 * Gives `fresh` the very lines and hosts of `old` wherever their settings come to the
 * same. So whatever points to them stays good when either is freed, and a line or host
 * is unchanged exactly if its address is.
 */
void config_share(struct config *fresh, const struct config *old);

/* Each returns NULL if there is none. */
struct line_config *config_line(const struct config *config, const char *name);
struct host_config *config_host(const struct config *config, const char *name);
/* Finds groups too. */
const struct station_config *config_station_on(const struct line_config *line,
                                               const char *name);
const struct line_config *config_line_of(const struct config *config,
                                         const char *station);
/* The line of this name must be one of its own. */
size_t config_line_place(const struct config *config, const char *name);

bool config_keeps_host(const struct config *config, const struct host_config *host);
/* Whether the station of this name is the same kind of terminal on both lines. */
bool config_same_terminal(const struct line_config *a, const struct line_config *b,
                          const char *station);
/* Whether it has the same settings on both, which are lines of the same name. */
bool config_same_station(const struct line_config *a, const struct line_config *b,
                         const char *station);

#endif
