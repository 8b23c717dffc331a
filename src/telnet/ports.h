/* The telnet service's listeners, which move to a new configuration in two steps. */
#ifndef TELNET_PORTS_H
#define TELNET_PORTS_H

#include "io/listener.h"
#include "line/registry.h"

/* Where a listener leads. Zeroed, it is to the prompt. */
struct destination {
    struct session *session; /* for a direct port */
    bool secure;
};

/* Its owner fills in the first two members. */
struct telnet_ports {
    void (*accepted)(void *context, const struct caller *caller,
                     struct destination destination);
    void *context;
    SLIST_HEAD(, port) all;
};

/* Opens those that are new. One of the next two must follow before the loop runs. */
bool telnet_ports_prepare(struct telnet_ports *ports, const struct config *config,
                          struct error *error);
void telnet_ports_abandon(struct telnet_ports *ports);
/* The registry has that configuration by now. */
void telnet_ports_commit(struct telnet_ports *ports, const struct registry *registry);
void telnet_ports_close(struct telnet_ports *ports);

#endif
