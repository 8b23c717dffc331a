/* The [host] sections, and the station keys that refer to them. */
#ifndef CONFIG_HOSTS_H
#define CONFIG_HOSTS_H

#include "config/reader.h"

extern const struct section_kind hosts_section;

/* Settles a station's `host` and `escape`, which are its own or else its line's. */
void hosts_assign(struct reader *reader, const struct section *own,
                  const struct section *line, const struct line_settings *settings,
                  struct station_config *station);

bool hosts_equal(const struct host_config *a, const struct host_config *b);
/* Frees it, unless another configuration has it too. */
void hosts_release(struct host_config *host);

#endif
