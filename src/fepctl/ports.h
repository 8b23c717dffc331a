/* fepctl ports: this machine's serial ports, from sysfs. Opening a port would raise DTR
 * and could start a terminal's motor, so none is opened. */
#ifndef FEPCTL_PORTS_H
#define FEPCTL_PORTS_H

#include "fepctl/command.h"

json_t *ports_list(struct error *error);
void ports_show(const struct call *call, const json_t *result);

#endif
