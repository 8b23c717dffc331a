/*
 * Where callers to a direct port wait to be screened, since attaching one uses up the
 * unread input and displaces the user. They leave in the order that they came.
 */
#ifndef TELNET_LOBBY_H
#define TELNET_LOBBY_H

#include "io/listener.h"

struct lobby;

/* `admitted` is given each real caller, with all that it has sent still unread, but not
 * for as long as the port `is_engaged`. */
struct lobby *lobby_new(listener_accepted *admitted, bool (*is_engaged)(void *context),
                        void *context);
/* Takes over the socket. `binary` is as for sniffer_check. */
void lobby_enter(struct lobby *lobby, const struct caller *caller, bool binary);
/* Admits at once those that have sent something, and hangs up on the rest. */
void lobby_clear(struct lobby *lobby);
/* Hangs up on them all. */
void lobby_free(struct lobby *lobby);

#endif
