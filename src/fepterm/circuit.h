/* Joins a party line to a transport, and moves it with the real clock. */
#ifndef FEPTERM_CIRCUIT_H
#define FEPTERM_CIRCUIT_H

#include "io/loop.h"
#include "sim/party.h"
#include "transport/transport.h"

struct circuit {
    struct party *party;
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

/* The owner has filled in party, device, changed and context. */
void circuit_open(struct circuit *circuit);
void circuit_close(struct circuit *circuit);

/* Call after giving the party a keystroke. */
void circuit_stir(struct circuit *circuit);
/* Adds a line to `notices`. */
void circuit_notice(struct circuit *circuit, const char *text);
/* Whether all that the operators typed has left the program. */
bool circuit_all_sent(const struct circuit *circuit);

#endif
