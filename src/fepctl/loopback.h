/* fepctl test: the report on a line that ends in a loop-back plug. */
#ifndef FEPCTL_LOOPBACK_H
#define FEPCTL_LOOPBACK_H

#include "fepctl/command.h"

enum outcome loopback_compose(const struct call *call, json_t *request,
                              struct error *error);
void loopback_show(const struct call *call, const json_t *result);
bool loopback_conclude(const struct call *call, const json_t *result,
                       struct error *error);

#endif
