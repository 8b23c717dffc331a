/* Decides whether a file may be used as the database, without changing anything. */
#ifndef STORE_INSPECT_H
#define STORE_INSPECT_H

#include "util/error.h"

/* `path` is absolute and free of links, and `fd` is open on it. `version` is that of
 * its schema: 0 if it has none yet. */
bool inspect_database(const char *path, int fd, int *version, struct error *error);

#endif
