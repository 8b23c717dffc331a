/* Makes one TCP call without blocking: looks the host up, and tries each address. */
#ifndef IO_DIALER_H
#define IO_DIALER_H

#include "util/endpoint.h"
#include "util/usec.h"

#define DIALER_PATIENCE (10 * SECOND)

struct dialer;

/* Called once, from the loop, when the dialer is already gone. The descriptor is the
 * receiver's, set up as a listener's are; or it is -1, and `failure` says why. */
typedef void dialer_done(void *context, int fd, const char *failure);

/* The look-up, and then each address, is given `patience`. */
struct dialer *dialer_start(const struct endpoint *endpoint, usec patience,
                            dialer_done *done, void *context);
/* Only before `done`, which is then never called. */
void dialer_cancel(struct dialer *dialer);

#endif
