/* fepctl enable and disable. */
#ifndef FEPCTL_ENABLE_H
#define FEPCTL_ENABLE_H

#include "fepctl/command.h"

enum outcome enable_compose(const struct call *call, json_t *request,
                            struct error *error);
void enable_show(const struct call *call, const json_t *result);

#endif
