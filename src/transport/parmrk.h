/*
 * Undoes the marking that termios calls PARMRK: FF FF is the byte FF, FF 00 00 is a
 * break, and FF 00 X is an X that had no stop bit. A zeroed decoder is ready.
 */
#ifndef TRANSPORT_PARMRK_H
#define TRANSPORT_PARMRK_H

#include <stdint.h>

enum parmrk_state {
    PARMRK_PLAIN,
    PARMRK_AFTER_FF,
    PARMRK_AFTER_FF_00
};

/* What the byte just fed turned out to be. */
enum parmrk_meaning {
    PARMRK_NOTHING,
    PARMRK_DATA,
    PARMRK_BREAK,
    PARMRK_GARBLED
};

enum parmrk_meaning parmrk_feed(enum parmrk_state *state, uint8_t byte);

#endif
