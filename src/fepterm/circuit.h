/* Joins a simulated line to a transport, and moves it with the real clock. */
#ifndef FEPTERM_CIRCUIT_H
#define FEPTERM_CIRCUIT_H

#include "io/loop.h"
#include "sim/sim_line.h"
#include "transport/transport.h"

struct circuit {
    struct sim_line *line;
    const struct device *device;
    struct transport *transport;
    struct timer *timer;
    bool up;
    bool has_been_up;
    struct buffer notices; /* one on each line; it keeps its last 1 MB until cleared */

    /* Called whenever anything may have changed. */
    void (*changed)(void *context);
    void *context;
};

/* The owner has filled in line, device, changed and context. */
void circuit_open(struct circuit *circuit);
void circuit_close(struct circuit *circuit);

/* Call after giving the simulated line a keystroke. */
void circuit_wake(struct circuit *circuit);
/* Adds a line to `notices`. */
void circuit_notice(struct circuit *circuit, const char *text);
/* Whether all that the operators typed has left the program. */
bool circuit_all_sent(const struct circuit *circuit);

#endif
