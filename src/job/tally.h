/*
 * What was sent round a loop, against what came back. The error-free runs are counted
 * as the network analysis subroutine of the IBM 5100 counts them: in bits, from under
 * 16 to 64K and over.
 */
#ifndef JOB_TALLY_H
#define JOB_TALLY_H

#include "util/buffer.h"

enum {
    TALLY_CLASSES = 14
};

struct tally {
    int data_bits;
    uint64_t sent;
    uint64_t changed;
    uint64_t lost;
    uint64_t inserted;
    uint64_t run; /* bits since the last error */
    uint64_t runs[TALLY_CLASSES];
};

/* Finds its place again after characters that were lost or inserted. */
void tally_compare(struct tally *tally, const struct buffer *sent,
                   const struct buffer *heard);
void tally_end_run(struct tally *tally);
/* The shortest run of a class, in bits. */
uint64_t tally_class_floor(size_t rank);

#endif
