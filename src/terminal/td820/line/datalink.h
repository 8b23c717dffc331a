/*
 * Seven-bit characters on a half-duplex line: their parity, the SYNs that open a
 * synchronous transmission, and the echo of our own bytes on a two-wire circuit.
 */
#ifndef TERMINAL_TD820_LINE_DATALINK_H
#define TERMINAL_TD820_LINE_DATALINK_H

#include "code/ascii.h"
#include "discipline/circuit.h"

enum two_wire {
    TWO_WIRE_AUTO,
    TWO_WIRE_YES,
    TWO_WIRE_NO,
};

struct datalink_options {
    int parity; /* see datalink_parity */
    bool synchronous;
    enum two_wire two_wire;
};

extern const struct setting datalink_settings[];

struct datalink {
    struct circuit *circuit;
    const struct datalink_options *options;
    enum parity parity;
    bool echoes;
    struct buffer echo; /* sent, and not yet heard */
    int missing_echoes; /* in a row */
};

enum parity datalink_parity(const struct datalink_options *options);
struct framing datalink_framing(const struct datalink_options *options, double speed);

void datalink_init(struct datalink *link, struct circuit *circuit,
                   const struct datalink_options *options);
void datalink_free(struct datalink *link);

/* A transmission is one datalink_begin, and then its characters. */
void datalink_begin(struct datalink *link);
void datalink_send(struct datalink *link, const uint8_t *characters, size_t length);

/* Sees every byte that arrives. True if it is ours, or stands where ours should. */
bool datalink_is_echo(struct datalink *link, uint8_t byte);
/* Whether a byte only keeps the line in step. Do not ask of a check character. */
bool datalink_is_idle(const struct datalink *link, uint8_t byte);

/* The procedure has heard what only a host says. True if the link now takes the line
 * for a two-wire one; what is on its way at this moment will still come back. */
bool datalink_heard_itself(struct datalink *link);
/* The line has been quiet for a whole time-out, so no more echo is coming. */
void datalink_timed_out(struct datalink *link);

#endif
