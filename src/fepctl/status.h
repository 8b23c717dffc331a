/* fepctl status: a table of lines, one of stations, and what is amiss in words. */
#ifndef FEPCTL_STATUS_H
#define FEPCTL_STATUS_H

#include "fepctl/command.h"

void status_show(const struct call *call, const json_t *result);

#endif
