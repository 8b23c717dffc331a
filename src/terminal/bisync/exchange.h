/* A running bisync line: who is on it, and how far the present exchange has come. */
#ifndef TERMINAL_BISYNC_EXCHANGE_H
#define TERMINAL_BISYNC_EXCHANGE_H

#include "terminal/bisync/bisync.h"
#include "terminal/bisync/polling.h"

enum bsc_state {
    BSC_IDLE,
    BSC_WILL_POLL, /* the EOT that goes before a call is still on the wire */
    BSC_WILL_SELECT,
    BSC_POLLED,
    BSC_RECEIVING, /* we have replied to a block */
    BSC_STORING,
    BSC_SELECTED,
    BSC_SENT,
    BSC_ASKED, /* with ENQ, what became of the block */
};

/* One job of the scheduler's. */
struct bsc_exchange {
    enum bsc_state state;
    struct scheduled_job job;
    struct bsc_device *device; /* the job's, except in a trial */
    enum bsc_poll poll;
    enum bsc_yield yield;
    int tries;
    int turns; /* blocks and delays, so that no device can keep the line */

    enum bsc_signal acknowledgement; /* of the last good block */
    enum bsc_signal reply;           /* the last, which ENQ asks for again */
    struct bsc_device *sender;       /* of the last message, or NULL */
    struct bsc_device *reporter;     /* of the last status */

    enum bsc_command command; /* in flight */
    bool command_failed;      /* the device answered it with EOT */
    bool command_answered;    /* with text */
    bool made_progress;       /* something has been delivered or cleared up */
};

struct bsc_unit {
    struct bsc_device *devices[BSC_ADDRESSES];
    int device_count;
    uint32_t strangers; /* a bit for each unknown device that has been reported */
    struct bsc_polling polling;
    int tried; /* the device that had the last trial */
};

struct bsc_line {
    struct circuit *circuit;
    const struct bsc_options *options;
    struct scheduler *scheduler;
    struct bsc_frame frame;
    struct bsc_device *devices; /* one for each station */
    struct bsc_unit units[BSC_ADDRESSES];

    struct bsc_exchange exchange;
    struct buffer message; /* the blocks so far */
    size_t heading;        /* how much of that is heading */
    bool owes_eot;
};

void bsc_exchange_begin(struct bsc_line *line, struct scheduled_job job);
void bsc_exchange_hear(struct bsc_line *line, enum bsc_signal signal, usec now);
/* Does what was waiting for the wire or for the store. */
void bsc_exchange_advance(struct bsc_line *line, usec now);
/* For the answer that is awaited; NEVER if none is. */
usec bsc_exchange_timeout(const struct bsc_line *line);
/* Ends the attempt to deliver a command, if there is one. */
void bsc_exchange_settle(struct bsc_line *line, bool acknowledged);

#endif
