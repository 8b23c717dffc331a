/* Moments and durations. Pure code is told the time; it never asks. */
#ifndef UTIL_USEC_H
#define UTIL_USEC_H

#include <stdint.h>

typedef int64_t usec;

#define MILLISECOND ((usec)1000)
#define SECOND (1000 * MILLISECOND)
#define MINUTE (60 * SECOND)
#define HOUR (60 * MINUTE)
#define DAY (24 * HOUR)
#define NEVER INT64_MAX

static inline usec usec_after(usec moment, usec delay)
{
    return moment == NEVER || delay == NEVER ? NEVER : moment + delay;
}

static inline usec usec_earlier(usec a, usec b)
{
    return a < b ? a : b;
}

static inline usec usec_later(usec a, usec b)
{
    return a > b ? a : b;
}

#endif
