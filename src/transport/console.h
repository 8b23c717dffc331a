/* A port that the system uses for itself. Neither a getty nor the kernel takes a lock,
 * so they have to be looked for. `tty` is a name such as "ttyS0". Each check fails with
 * the user's name and the command that frees the port; none needs root. */
#ifndef TRANSPORT_CONSOLE_H
#define TRANSPORT_CONSOLE_H

#include "util/error.h"

/* Fails if a getty, or a login that it began, reads the port. */
bool console_check_getty(const char *tty, struct error *error);
/* Fails if the kernel prints its messages there. */
bool console_check_kernel(const char *tty, struct error *error);

#endif
