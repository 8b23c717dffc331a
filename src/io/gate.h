/* The rules that every TCP listener of the program applies to its callers. */
#ifndef IO_GATE_H
#define IO_GATE_H

#include "io/listener.h"
#include "io/network.h"

struct gate_rules {
    const struct network *allowed; /* besides loopback; if there are none, anyone */
    size_t allowed_count;
    void (*refused)(const char *caller, const char *reason); /* may be NULL */
};

/* Copies the rules. Until then, they are as if zeroed. */
void gate_set(const struct gate_rules *rules);

bool gate_allows(const struct network *address);
/* If not, the caller has been reported and its socket closed. */
bool gate_admit(const struct caller *caller);

#endif
