/* fepctl form: reads a form's file, and prints the reply. */
#ifndef FEPCTL_FORM_H
#define FEPCTL_FORM_H

#include "fepctl/command.h"

enum outcome form_compose(const struct call *call, json_t *request,
                          struct error *error);
void form_show(const struct call *call, const json_t *result);

#endif
