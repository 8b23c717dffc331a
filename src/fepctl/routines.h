/* fepctl diagnose. */
#ifndef FEPCTL_ROUTINES_H
#define FEPCTL_ROUTINES_H

#include "fepctl/command.h"

enum outcome routines_compose(const struct call *call, json_t *request,
                              struct error *error);
void routines_show(const struct call *call, const json_t *result);
bool routines_conclude(const struct call *call, const json_t *result,
                       struct error *error);

#endif
