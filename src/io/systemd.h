/* Takes the sockets that systemd has opened, and tells it how the daemon is doing.
 * Under anything else, these do nothing. */
#ifndef IO_SYSTEMD_H
#define IO_SYSTEMD_H

#include "io/address.h"

/* A new non-blocking, close-on-exec descriptor for the passed socket that listens on
 * exactly this address, or -1. The socket outlasts it, and can be had again. */
int activation_socket(const struct address *address);
/* Soon warns of each passed socket that has not been asked for. */
void activation_report_unused(void);

/* After starting, and after each reload whether it worked or not. If a watchdog has
 * been asked for, the loop feeds it from now on. */
void notify_ready(void);
void notify_reloading(void);
/* Also ends the feeding, so it must come before loop_free. May be repeated. */
void notify_stopping(void);

#endif
