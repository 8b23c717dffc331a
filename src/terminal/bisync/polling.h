/*
 * Finds out how one control unit can be polled. Some answer no general poll, and some
 * answer each with EOT though a device has input. So until a general poll has brought
 * text, a specific poll now and then takes its place, as a trial.
 */
#ifndef TERMINAL_BISYNC_POLLING_H
#define TERMINAL_BISYNC_POLLING_H

#include <stdbool.h>

#include "util/usec.h"

enum bsc_poll {
    BSC_POLL_SPECIFIC,
    BSC_POLL_GENERAL,
    BSC_POLL_TRIAL, /* specific, but it takes the whole unit's turn */
};

/* What a poll brought. Each is more than the one before. */
enum bsc_yield {
    BSC_YIELD_SILENCE,
    BSC_YIELD_ACK0, /* which is no answer to a poll, but one emulator gives it */
    BSC_YIELD_EOT,
    BSC_YIELD_STATUS,
    BSC_YIELD_TEXT,
};

/* Zeroed, nothing is known. */
struct bsc_polling {
    bool general_works;
    bool answers_ack0;
    bool unanswered; /* the last general poll */
    int doubt;       /* from trials that did better than a general poll */
    usec trial_at;   /* 0 until the first general poll */
    bool trial_due;
};

enum bsc_poll bsc_polling_next(const struct bsc_polling *unit);
/* Notes the result of a poll of a unit that has so many `devices`. Returns true once,
 * when it gives up general polls. */
bool bsc_polling_note(struct bsc_polling *unit, enum bsc_poll poll,
                      enum bsc_yield yield, int devices, usec now);

#endif
