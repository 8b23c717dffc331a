/*
 * Learns whether a host echoes, and tells which keys it has stopped echoing.
 *
 * Keys that are withheld from the records wait here until the host's output settles it.
 */
#ifndef TEXT_ECHO_CHECK_H
#define TEXT_ECHO_CHECK_H

#include <stdbool.h>

#include "util/buffer.h"

/* Starts zeroed. */
struct echo_check {
    struct buffer keys; /* whose echo has not come */
    struct buffer echo; /* output that has matched them so far */
    size_t matched;     /* bytes of `keys` */
    size_t recorded;    /* the first so many were not withheld */
    size_t streak;      /* keys in a row that have come back */
    bool echoes;        /* the host has been seen to */
    bool hid;           /* a withheld key of this line never came back */

    /* For the owner to record and clear: withheld keys that have come back. A line
     * that had others ends with `ECHO_CHECK_HIDDEN` in place of its \n. */
    struct buffer cleared;
};

#define ECHO_CHECK_HIDDEN "(hidden)\n"

void echo_check_keys(struct echo_check *check, const char *keys, size_t length,
                     bool withheld);
/* Takes plain output, and adds to `rest` what is not echo. */
void echo_check_output(struct echo_check *check, const char *output, size_t length,
                       struct buffer *rest);
/* No more echo will come. `hid` then tells whether a secret is half typed. */
void echo_check_give_up(struct echo_check *check);
void echo_check_free(struct echo_check *check);

#endif
