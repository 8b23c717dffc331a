/* Root can read anything, so a check that root runs says too little about the
 * service. This tries the files again as the service's user. */
#ifndef FEPD_PERMISSIONS_H
#define FEPD_PERMISSIONS_H

#include "config/config.h"

/* Warns on standard error of each file that the user cannot use, with the cure. Does
 * nothing unless we are root and the user exists. `path` is the configuration's.
 * The process is left in that user's groups, so it should then exit. */
void permissions_warn(const char *path, const struct config *config);

#endif
