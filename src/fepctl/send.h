/* fepctl send: makes a message of the arguments, or of standard input. */
#ifndef FEPCTL_SEND_H
#define FEPCTL_SEND_H

#include "fepctl/command.h"

enum outcome send_compose(const struct call *call, json_t *request,
                          struct error *error);

#endif
