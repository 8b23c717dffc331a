/* Whether there is room for a caller, and whether a client may stay after a reload. */
#ifndef TELNET_ADMISSION_H
#define TELNET_ADMISSION_H

#include "telnet/client.h"

/* If not, its socket has been closed; first it is told why, if it `reads_notices`. */
bool admission_admit(const struct clients *clients, const struct config *config,
                     const struct caller *caller, bool reads_notices);

/* After access_apply: disconnects each client whose address, user or password is no
 * longer good, and returns to the prompt one that has lost the right it is using. */
void admission_review(struct clients *clients, const struct config *config);

#endif
