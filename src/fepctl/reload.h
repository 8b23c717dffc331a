/* fepctl reload. */
#ifndef FEPCTL_RELOAD_H
#define FEPCTL_RELOAD_H

#include "fepctl/command.h"

void reload_show(const struct call *call, const json_t *result);
bool reload_conclude(const struct call *call, const json_t *result,
                     struct error *error);

#endif
