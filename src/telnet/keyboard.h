/* What a client's keys do, in each of its states. */
#ifndef TELNET_KEYBOARD_H
#define TELNET_KEYBOARD_H

#include "telnet/seat.h"

/* Acts on the keys that have arrived, for as long as the session has room. */
void keyboard_take(struct seat *seat);
/* For a client that is going: acts on them all, and passes on an unfinished line. */
void keyboard_take_last(struct seat *seat);
/* Telnet's BRK, or else IP. */
void keyboard_signal(struct seat *seat, bool is_break);

#endif
