/* The running daemon, from opening its database to its last commit. */
#ifndef FEPD_SERVICE_H
#define FEPD_SERVICE_H

#include "config/config.h"

/* Returns after SIGTERM or SIGINT. False if it could not start, or lost its last
 * commit; the log says why. Takes over the configuration, which was read from `path`.
 */
bool service_run(const char *path, struct config *config);

#endif
