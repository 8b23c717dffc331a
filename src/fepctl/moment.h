/* Times as people write and read them, in the local zone. */
#ifndef FEPCTL_MOMENT_H
#define FEPCTL_MOMENT_H

#include "fepctl/command.h"

/* If the option was given, sets the member that has its long name, in microseconds
 * since 1970. */
bool moment_put(const struct call *call, enum option_kind kind, json_t *request,
                struct error *error);

struct stamp {
    char text[64];
};

/* The date and time in a member. */
struct stamp moment_stamp(const json_t *object, const char *key);

#endif
