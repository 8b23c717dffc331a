/* The links of hosts that have `keep`, and their output while they have no caller. */
#ifndef HOST_LINK_KEEP_H
#define HOST_LINK_KEEP_H

#include "host/link/kind.h"

/* As link_new; but it takes over the host's link if there is one, and link_close leaves
 * that for the next caller. */
struct link *keep_open(const struct link_kind *kind, const struct host_config *host,
                       const struct profile *profile, const char *who,
                       const struct link_handler *handler, void *context);
/* Hangs up on hosts that `config` has not kept, or on all if it is NULL. Their callers
 * have left. */
void keep_settle(const struct config *config);

#endif
