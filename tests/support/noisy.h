/* Traffic both ways between the bench and simulated terminals, on a noisy line. */
#ifndef SUPPORT_NOISY_H
#define SUPPORT_NOISY_H

#include "support/bench.h"

struct noisy_plan {
    const char *name;
    uint64_t seed;
    int inbound;   /* messages, from stations chosen at random */
    int outbound;  /* lines, likewise */
    usec interval; /* between inbound messages */
    uint32_t odds; /* one byte in so many is corrupted, dropped or has one put before */
    uint8_t ack;   /* the byte that says yes all by itself, if there is one */
    /* Leaves out the hits that could deceive parity and a BCC: a second in one message,
     * a forged ACK, and a forged start or end of text. */
    bool detectable;
};

struct noisy_count {
    int arrived;
    int lost;
    int repeated; /* or out of order */
    int altered;  /* damaged, but passed by the line's checks */
};

struct noisy_result {
    struct noisy_count in;
    struct noisy_count out;
    int hits;
    /* What could deceive the checks, as the line itself saw it. */
    int close_hits; /* near enough to the one before to share a message */
    int forged_acks;
};

/* The bench has its stations, and its simulated line a terminal for each, in the same
 * order. This starts the line, runs it until all is delivered, and prints the counts.
 */
struct noisy_result noisy_run(const struct noisy_plan *chosen);

#endif
