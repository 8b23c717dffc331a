/* Opens a link of whichever kind a host needs, and tends what the kinds share. */
#ifndef HOST_LINK_KINDS_H
#define HOST_LINK_KINDS_H

#include "host/link.h"

/* `who` names the station or client, for logs and the program's environment. */
struct link *link_open(const struct host_config *host, const struct profile *profile,
                       const char *who, const struct link_handler *handler,
                       void *context);

/* Makes the paths of `pty` hosts, which exist whether or not a link is open. */
bool links_prepare(const struct config *config, struct error *error);
/* Leaves only this configuration's paths. No link to another's host may be open. */
void links_settle(const struct config *config);
/* At exit: removes those paths, and ends the programs that were hung up on. */
void links_finish(void);

#endif
