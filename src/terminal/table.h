/* Finds a discipline or a simulator, whichever family has it. */
#ifndef TERMINAL_TABLE_H
#define TERMINAL_TABLE_H

#include <stddef.h>

#include "util/error.h"

struct discipline;
struct sim_type;

/* Each returns NULL past the last. */
const struct discipline *discipline_at(size_t place);
const struct sim_type *sim_type_at(size_t place);

/* `procedure` may be NULL. The errors name the nearest known value. */
const struct discipline *discipline_find(const char *terminal, const char *procedure,
                                         struct error *error);
const struct sim_type *sim_type_find(const char *name, struct error *error);

#endif
