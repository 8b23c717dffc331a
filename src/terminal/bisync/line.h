/* A running bisync line: who is on it, and how far the present exchange has come. */
#ifndef TERMINAL_BISYNC_LINE_H
#define TERMINAL_BISYNC_LINE_H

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

/* The unit that is being called. */
struct bsc_unit *bsc_line_unit(struct bsc_line *line);
void bsc_line_count(const struct bsc_line *line, enum fault fault);
void bsc_line_note_yield(struct bsc_line *line, enum bsc_yield yield);
bool bsc_line_may_retry(struct bsc_line *line);
/* Sends the EOT that goes before a poll or a select. */
void bsc_line_prepare_call(struct bsc_line *line, enum bsc_state state);
/* Ends the attempt to deliver a command, if there is one. */
void bsc_line_settle(struct bsc_line *line, bool acknowledged);
/* These end the exchange. */
void bsc_line_finish(struct bsc_line *line, enum outcome outcome, usec now);
void bsc_line_give_up(struct bsc_line *line, const char *why, usec now);

void bsc_device_clear_status(struct bsc_device *device);

#endif
