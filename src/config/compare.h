/* One configuration set against the next. */
#ifndef CONFIG_COMPARE_H
#define CONFIG_COMPARE_H

#include "config/config.h"

/*
 * Gives `fresh` the very lines and hosts of `old` wherever their settings come to the
 * same. So whatever points to them stays good when either is freed, and a line or host
 * is unchanged exactly if its address is.
 */
void config_share(struct config *fresh, const struct config *old);

bool config_keeps_host(const struct config *config, const struct host_config *host);
/* Whether the station of this name is the same kind of terminal on both lines. */
bool config_same_terminal(const struct line_config *a, const struct line_config *b,
                          const char *station);
/* Whether it has the same settings on both, which are lines of the same name. */
bool config_same_station(const struct line_config *a, const struct line_config *b,
                         const char *station);

#endif
