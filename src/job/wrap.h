/*
 * The test of a line that ends in a loop-back plug, after the diagnostic wrap of the
 * Series/1 teletypewriter adapter and the network analysis of the IBM 5100.
 */
#ifndef JOB_WRAP_H
#define JOB_WRAP_H

#include "job/job.h"
#include "job/tally.h"

enum {
    WRAP_COUNT_LIMIT = 10 * 1000 * 1000
};

struct wrap_report {
    struct tally tally;
    size_t values;       /* how many different ones were sent */
    double speed;        /* measured, in bit/s */
    bool speed_is_wrong; /* never on a circuit that has no clock of its own */
    bool signals_tried;
    unsigned wrong_signals; /* those that did not follow DTR or RTS */
    uint64_t errors;        /* in the data, of all kinds */
    bool passed;
};

/* `count` characters of the pattern, and no more values than that; 0 is as many as
 * take two seconds. The job fails only if the test could not be carried through. */
struct job *wrap_new(const struct framing *framing, size_t count, bool spare_signals);
const struct wrap_report *wrap_report(const struct job *job);

#endif
