#include "io/gate.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "util/alloc.h"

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

bool gate_admit(const struct caller *caller)
{
    const struct network address = network_of(&caller->address);

    if (!gate_allows(&address)) {
        if (gate.refused != NULL)
            gate.refused(caller->name, "no allow rule covers its address");
        close(caller->fd);
        return false;
    }
    return true;
}
