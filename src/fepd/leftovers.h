/* Queues that the store has for stations which were renamed or removed. */
#ifndef FEPD_LEFTOVERS_H
#define FEPD_LEFTOVERS_H

#include <jansson.h>

#include "config/config.h"
#include "store/store.h"

/* Logs a warning for each station that has queues and is not in `config`. Returns an
 * array of those warnings. It blocks as store_load_queue does. */
json_t *leftovers_report(struct store *store, const struct config *config);

#endif
