/* What a reload does to each line, station and host, by name. */
#ifndef FEPD_CHANGES_H
#define FEPD_CHANGES_H

#include <jansson.h>

#include "config/config.h"

/* After config_share. Gives {"lines": {"added": [...], "changed", "removed", "kept"},
 * "stations", "hosts"}. */
json_t *changes_list(const struct config *old, const struct config *fresh);
/* One log line for each thing that was not kept. */
void changes_log(json_t *changes);

#endif
