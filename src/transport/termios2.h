/* A port's settings, through the Linux calls that take any speed. Their header and
 * <termios.h> cannot share a file. */
#ifndef TRANSPORT_TERMIOS2_H
#define TRANSPORT_TERMIOS2_H

#include "util/error.h"
#include "util/framing.h"

/* Makes the port raw, with this framing, and with breaks and errors marked. */
bool termios2_set(int fd, const struct framing *framing, bool rts_cts,
                  struct error *error);
/* A driver replaces what it cannot do, and reports success. This reads the settings
 * back, and fails with the first that differs. */
bool termios2_check(int fd, const struct framing *framing, bool rts_cts,
                    struct error *error);

#endif
