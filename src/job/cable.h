/* What a port's modem signals say about the cable in it. */
#ifndef JOB_CABLE_H
#define JOB_CABLE_H

#include "util/buffer.h"

/* Adds lines for the user. `signals` are those seen with DTR and RTS raised. */
void cable_describe(unsigned signals, struct buffer *text);

#endif
