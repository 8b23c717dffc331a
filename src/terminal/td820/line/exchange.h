/* One job on a Burroughs multipoint line: a poll or a selection, from call to end. */
#ifndef TERMINAL_TD820_LINE_EXCHANGE_H
#define TERMINAL_TD820_LINE_EXCHANGE_H

#include "discipline/guard_time.h"
#include "terminal/td820/line/burroughs.h"

struct burroughs_exchange;

/*
 * Where a TD820's poll-and-select procedures differ: how calls, messages and
 * acknowledgements are spelt, and how terminals are grouped. The line and its
 * exchanges are the same for all.
 */
struct burroughs_dialect {
    /* Begins a transmission to the exchange's address. */
    void (*call)(struct burroughs_exchange *exchange, uint8_t function);
    /* BURROUGHS_SEL to ask first, or else the function that goes with the message. */
    uint8_t (*choose_function)(const struct burroughs *line,
                               const struct blocks *blocks);
    void (*add_message)(struct burroughs *line, const char *address,
                        const struct blocks *blocks);
    /* False if the terminal does not reply to it. */
    bool (*acknowledge)(struct burroughs *line);
    /* Whether the frame that has just ended was a call of ours. */
    bool (*is_own_call)(const struct burroughs *line, enum frame_kind kind);
    /* Completes the address of a message that answers a poll of `called`. NULL if
     * messages bear their whole address. */
    void (*name_sender)(struct burroughs_frame *frame, const char *called);

    /* Writes the address of the group poll that a station answers, if there is one. */
    bool (*poll_group)(const struct burroughs *line, const struct station *station,
                       char address[ADDRESS_SIZE]);
    /* Writes the address to call with a group's output, or returns an obstacle. */
    const char *(*address_group)(const struct circuit *circuit,
                                 const struct station *group, size_t turn,
                                 char address[ADDRESS_SIZE]);
    /* Whether a station may show what is sent to a group. */
    bool (*may_hear)(const struct station *station, const struct station *group);
};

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
