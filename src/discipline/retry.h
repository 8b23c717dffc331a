/* How long a procedure waits for a reply, and how often it tries again. */
#ifndef DISCIPLINE_RETRY_H
#define DISCIPLINE_RETRY_H

#include "util/setting.h"
#include "util/usec.h"

struct retry_options {
    usec timeout;
    int retries;
};

extern const struct setting retry_settings[];

/* Why output waits, when the retries have run out. */
extern const char retry_rejected[];
extern const char retry_unanswered[];

/* Counts one more retry, unless they have all been used. */
bool retry_take(const struct retry_options *options, int *tries);

#endif
