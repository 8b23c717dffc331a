/* One line on standard error, if that is a terminal, that shows how a job is going. */
#ifndef FEPCTL_PROGRESS_H
#define FEPCTL_PROGRESS_H

#include <jansson.h>

/* Ignores a part that reports no progress. */
void progress_show(const json_t *part);
/* Before anything else is printed. */
void progress_erase(void);

#endif
