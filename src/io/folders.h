/* Folders that may be missing, as those under /run are after each boot. */
#ifndef IO_FOLDERS_H
#define IO_FOLDERS_H

#include "util/error.h"

/* Makes those that lead to the file, closed to other users. */
bool folders_make(const char *file, struct error *error);

#endif
