#include "terminal/bisync/polling.h"

/* Each device has a trial in this time. */
#define TRIAL_ROUND (5 * SECOND)
/* A trial that meets silence has cost the line a time-out. */
#define REST_AFTER_SILENCE MINUTE

/* Noise can swallow a poll, and a key can be pressed just before a trial. So it takes
 * three trials that are answered, or two that bring text. */
enum {
    DOUBT_FROM_ANSWER = 2,
    DOUBT_FROM_TEXT = 3,
    MOST_DOUBT = 6,
};

enum bsc_poll bsc_polling_next(const struct bsc_polling *unit)
{
    if (unit->doubt >= MOST_DOUBT)
        return BSC_POLL_SPECIFIC;
    return unit->trial_due ? BSC_POLL_TRIAL : BSC_POLL_GENERAL;
}

static void note_general(struct bsc_polling *unit, enum bsc_yield yield, usec now)
{
    const bool unanswered = yield <= BSC_YIELD_ACK0;

    unit->general_works |= yield == BSC_YIELD_TEXT;
    if (unit->general_works || (unit->unanswered && !unanswered))
        unit->doubt = 0;
    if (unit->trial_at == 0)
        unit->trial_at = now + TRIAL_ROUND;
    unit->unanswered = unanswered;
    unit->trial_due = !unit->general_works && !unit->answers_ack0 &&
                      (unanswered || now >= unit->trial_at);
}

static void note_trial(struct bsc_polling *unit, enum bsc_yield yield, int devices,
                       usec now)
{
    if (yield == BSC_YIELD_TEXT)
        unit->doubt += DOUBT_FROM_TEXT;
    else if (unit->unanswered && yield >= BSC_YIELD_EOT)
        unit->doubt += DOUBT_FROM_ANSWER;
    unit->trial_due = false;
    unit->trial_at =
        now + (yield == BSC_YIELD_SILENCE && !unit->unanswered ? REST_AFTER_SILENCE
                                                               : TRIAL_ROUND / devices);
}

bool bsc_polling_note(struct bsc_polling *unit, enum bsc_poll poll,
                      enum bsc_yield yield, int devices, usec now)
{
    if (poll == BSC_POLL_GENERAL) {
        note_general(unit, yield, now);
        return false;
    }
    unit->answers_ack0 |= yield == BSC_YIELD_ACK0;
    if (poll == BSC_POLL_SPECIFIC)
        return false;
    note_trial(unit, yield, devices, now);
    return unit->doubt >= MOST_DOUBT;
}
