/* Closes serial ports off the loop. The last close of a USB port waits for output that
 * cannot be flushed, for up to half a minute, and an open waits for that close. */
#ifndef TRANSPORT_CLOSER_H
#define TRANSPORT_CLOSER_H

#include <stdbool.h>

/* Takes over the descriptor, which was opened by this path. */
void closer_close(int fd, const char *path);
/* Whether opening the path would have to wait. */
bool closer_is_busy(const char *path);

#endif
