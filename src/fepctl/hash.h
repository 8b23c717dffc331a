/* fepctl password: makes the hash for a [user] section. It needs no daemon. */
#ifndef FEPCTL_HASH_H
#define FEPCTL_HASH_H

#include "fepctl/command.h"

json_t *hash_answer(struct error *error);
void hash_show(const struct call *call, const json_t *result);

#endif
