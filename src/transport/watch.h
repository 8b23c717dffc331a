/* Tells when a file is opened or closed. All watches share one inotify descriptor. */
#ifndef TRANSPORT_WATCH_H
#define TRANSPORT_WATCH_H

#include <stdbool.h>

struct watch;

/* The kernel merges like events that come together, so a count of them is a hint.
 * The handler must not start or stop a watch. */
typedef void watch_handler(void *context, bool opened);

/* NULL, with errno set, on failure. One watch to a file. */
struct watch *watch_start(const char *path, watch_handler *handler, void *context);
void watch_stop(struct watch *watch);

#endif
