/* fepctl diagnose. */
#ifndef FEPCTL_DIAGNOSE_H
#define FEPCTL_DIAGNOSE_H

#include "fepctl/command.h"

enum outcome diagnose_compose(const struct call *call, json_t *request,
                              struct error *error);
void diagnose_show(const struct call *call, const json_t *result);
bool diagnose_conclude(const struct call *call, const json_t *result,
                       struct error *error);

#endif
