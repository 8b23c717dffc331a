/* The limit on open descriptors, which fepd raises for itself alone. */
#ifndef IO_DESCRIPTORS_H
#define IO_DESCRIPTORS_H

#include <stdbool.h>

/* The usual soft limit suits select(), and is too low for a large installation. */
void descriptors_raise_limit(void);
/* Between fork and exec: leaves the program the standard three, and the old limit. */
void descriptors_prepare_exec(void);

/* The highest quarter of the descriptors is a reserve for lines, their hosts and
 * fepctl. The kernel hands out the lowest that is free, so a number tells all. */
bool descriptors_are_reserved(int fd);
/* Whether the next one would come from the reserve. */
bool descriptors_are_short(void);

#endif
