/* fepctl queue and purge. */
#ifndef FEPCTL_QUEUES_H
#define FEPCTL_QUEUES_H

#include "fepctl/command.h"

void queues_show(const struct call *call, const json_t *result);
enum outcome queues_compose_purge(const struct call *call, json_t *request,
                                  struct error *error);
void queues_show_purged(const struct call *call, const json_t *result);

#endif
