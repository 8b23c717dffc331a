/*
 * Tells a real caller from a port check, a browser or the like, before it is given
 * anything or displaces anyone. What it has sent is looked at, and left to be read.
 */
#ifndef IO_SCREENING_H
#define IO_SCREENING_H

#include <stdbool.h>

#include "util/usec.h"

/* A caller that stays this long, and says nothing foreign, is taken to be real. */
#define SCREENING_GRACE (250 * MILLISECOND)
/* How often to ask again. */
#define SCREENING_INTERVAL (10 * MILLISECOND)

enum screening {
    SCREENING_UNDECIDED,
    SCREENING_REAL,
    SCREENING_STRAY, /* it left without a word, or speaks another protocol */
};

/* Judges the caller on a socket, which was accepted `waited` ago. `binary` is as for
 * sniffer_check. */
enum screening screening_judge(int fd, usec waited, bool binary);

#endif
