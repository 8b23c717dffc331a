/* The cause of a failure, in words for the user, passed up to whoever reports it. */
#ifndef UTIL_ERROR_H
#define UTIL_ERROR_H

#include <stdbool.h>

#include "util/macros.h"

struct error {
    char text[512];
};

/* Always false, so that a function can `return error_set(...)`. An argument may be
 * error->text itself, which adds context to a cause. */
bool error_set(struct error *error, const char *format, ...) PRINTF_LIKE(2, 3);

#endif
