#include "io/gate.h"

#include <netinet/in.h>
#include <netinet/tcp.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "util/alloc.h"

enum {
    PROBES = 6
};

static struct gate_rules gate;
static struct network *allowed;

void gate_set(const struct gate_rules *rules)
{
    free(allowed);
    allowed = NULL;
    if (rules->allowed_count > 0) {
        allowed = xcalloc(rules->allowed_count, sizeof *allowed);
        memcpy(allowed, rules->allowed, rules->allowed_count * sizeof *allowed);
    }
    gate = *rules;
    gate.allowed = allowed;
}

bool gate_allows(const struct network *address)
{
    for (size_t i = 0; i < gate.allowed_count; i++)
        if (network_contains(&gate.allowed[i], address))
            return true;
    return gate.allowed_count == 0 || network_is_loopback(address);
}

/* The probes take as long again as the silence before them. */
static void keep_alive(int fd)
{
    const int idle = (int)(gate.keepalive / SECOND);
    const int interval = GREATER(idle / PROBES, 1);

    setsockopt(fd, IPPROTO_TCP, TCP_KEEPIDLE, &idle, sizeof idle);
    setsockopt(fd, IPPROTO_TCP, TCP_KEEPINTVL, &interval, sizeof interval);
}

bool gate_admit(const struct caller *caller)
{
    const struct network address = network_of(&caller->address);

    if (!gate_allows(&address)) {
        if (gate.refused != NULL)
            gate.refused(caller->name, "no allow rule covers its address");
        close(caller->fd);
        return false;
    }
    if (gate.keepalive > 0)
        keep_alive(caller->fd);
    return true;
}
