/* What a UART makes of a word that was sent at another speed. */
#ifndef JOB_MISHEARING_H
#define JOB_MISHEARING_H

#include "discipline/word_probe.h"

/* 0 if a port with this framing would have `heard` just that from the guess's terminal,
 * and more the less alike they are. A break counts as the byte 0. */
int mishearing_distance(const struct guess *guess, const struct framing *port,
                        const struct buffer *heard);

#endif
