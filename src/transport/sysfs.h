/* What the kernel says of this machine, read without opening a port. FEPD_SYSROOT
 * names a folder that stands for "/". */
#ifndef TRANSPORT_SYSFS_H
#define TRANSPORT_SYSFS_H

#include <stdbool.h>

#include "util/macros.h"

struct sysfs_line {
    char text[256];
};

/* Goes before each path; usually "". */
const char *sysfs_root(void);

/* The start of the file at that path, below the root. Empty if it cannot be read. */
struct sysfs_line sysfs_read(const char *format, ...) PRINTF_LIKE(1, 2);

#endif
