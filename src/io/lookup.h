/* Looks a host's name up as the rest of the system does, and remembers nothing.
 * getaddrinfo blocks and cannot be interrupted, so each name has a thread. */
#ifndef IO_LOOKUP_H
#define IO_LOOKUP_H

#include "io/address.h"
#include "util/endpoint.h"

enum {
    /* Names being looked up at once. Any more wait their turn. */
    LOOKUP_THREADS = 64
};

struct lookup;

/* Called once, from the loop, when the look-up is already gone. If there are no
 * addresses, `failure` says why. */
typedef void lookup_done(void *context, const struct addresses *addresses,
                         const char *failure);

/* Those who ask for a name while it is being looked up share the answer. Returns
 * NULL, with errno set, if there is no descriptor to spare. */
struct lookup *lookup_start(const struct endpoint *endpoint, lookup_done *done,
                            void *context);
/* Only before `done`, which is then never called. Accepts NULL. */
void lookup_cancel(struct lookup *lookup);

/* At exit, before loop_free. It waits for no thread. */
void lookups_finish(void);

#endif
