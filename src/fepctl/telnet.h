/* A telnet client on standard input and output. It has no commands of its own. */
#ifndef FEPCTL_TELNET_H
#define FEPCTL_TELNET_H

#include "util/error.h"

/* Returns when fepd closes the socket or a signal comes, with the tty as it was.
 * One that `only_watches` goes on after the end of its input. */
bool telnet_converse(int fd, bool only_watches, struct error *error);

#endif
