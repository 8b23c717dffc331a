/* One job on a Burroughs multipoint line: a poll or a selection, from call to end. */
#ifndef TERMINAL_TD820_LINE_EXCHANGE_H
#define TERMINAL_TD820_LINE_EXCHANGE_H

#include "discipline/guard_time.h"
#include "terminal/td820/line/dialect.h"

enum exchange_state {
    EXCHANGE_DONE,
    EXCHANGE_POLLED,
    EXCHANGE_REJECTED, /* we said NAK */
    EXCHANGE_STORING,
    EXCHANGE_ACKNOWLEDGED,
    EXCHANGE_SELECTED,
    EXCHANGE_SENT,
};

/* How the last exchange ended. */
enum ending {
    ENDING_UNCERTAIN,       /* a terminal may still be waiting for something */
    ENDING_ANSWER,          /* in the usual way */
    ENDING_ACKNOWLEDGEMENT, /* with one of ours that gets no reply */
};

struct burroughs_exchange {
    struct burroughs *line;
    struct scheduler *scheduler;
    struct guard_time guard;
    enum exchange_state state;
    enum ending ending;
    bool owes_eot; /* it is done, and the terminal did not have the last word */

    struct scheduled_job job;
    char address[ADDRESS_SIZE]; /* that was called */
    bool may_mistake_sender;    /* a late message would pass for this station's */
    uint8_t function;
    int tries;
    int messages;
    size_t sender; /* of the latest message */
    size_t turn;   /* moves on when the station that speaks for a group does not */
};

void burroughs_exchange_begin(struct burroughs_exchange *exchange,
                              struct scheduled_job job, usec now);
/* Any frame but FRAME_NONE, while the exchange is not done. */
void burroughs_exchange_hear(struct burroughs_exchange *exchange, enum frame_kind kind,
                             usec now);
/* Acknowledges a message once it is stored. */
void burroughs_exchange_advance(struct burroughs_exchange *exchange, usec now);
/* How long to wait for the next frame. */
usec burroughs_exchange_timeout(const struct burroughs_exchange *exchange);

#endif
