/*
 * Where a TD820's poll-and-select procedures differ: how calls, messages and
 * acknowledgements are spelt, and how terminals are grouped. The line and its
 * exchanges are the same for all.
 */
#ifndef TERMINAL_TD820_LINE_DIALECT_H
#define TERMINAL_TD820_LINE_DIALECT_H

#include "terminal/td820/line/burroughs.h"

struct burroughs_exchange;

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

#endif
