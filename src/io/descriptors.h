/* The limit on open descriptors, which fepd raises for itself alone. */
#ifndef IO_DESCRIPTORS_H
#define IO_DESCRIPTORS_H

/* The usual soft limit suits select(), and is too low for a large installation. */
void descriptors_raise_limit(void);
/* Between fork and exec: leaves the program the standard three, and the old limit. */
void descriptors_prepare_exec(void);

#endif
