/* fepctl backup: the daemon makes the copy, and fepctl writes it as its own user. */
#ifndef FEPCTL_BACKUP_H
#define FEPCTL_BACKUP_H

#include "fepctl/command.h"

enum outcome backup_compose(const struct call *call, json_t *request,
                            struct error *error);
/* The file gets its name only once all of it is on disk. */
bool backup_keep(const struct call *call, int source, struct error *error);
void backup_show(const struct call *call, const json_t *result);

#endif
