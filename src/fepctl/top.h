/* fepctl top: the status, again and again. */
#ifndef FEPCTL_TOP_H
#define FEPCTL_TOP_H

#include "fepctl/command.h"

enum outcome top_run(const struct call *call, const char *socket, struct error *error);

#endif
