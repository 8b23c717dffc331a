/* Whether a new configuration lets a client stay. Both come after access_apply. */
#ifndef TELNET_POLICY_H
#define TELNET_POLICY_H

#include "telnet/client.h"

/* NULL if its address, user and password are still good. */
const char *policy_reason_to_disconnect(const struct client *client,
                                        const struct config *config);
/* To the station or host that it is using. */
bool policy_has_right(const struct client *client, const struct config *config);

#endif
