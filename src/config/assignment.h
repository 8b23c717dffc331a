/* The station keys that lead to a host or to the menu. */
#ifndef CONFIG_ASSIGNMENT_H
#define CONFIG_ASSIGNMENT_H

#include "config/reader.h"

/* Settles a station's `host` and `escape`, which are its own or else its line's. */
void assignment_read(struct reader *reader, const struct section *own,
                     const struct section *line, const struct line_settings *settings,
                     struct station_config *station);

#endif
