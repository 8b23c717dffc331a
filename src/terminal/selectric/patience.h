/*
 * How long to keep the line for a host's output, with nothing left to print. Once the
 * operator has it, whatever the host says must wait.
 */
#ifndef TERMINAL_SELECTRIC_PATIENCE_H
#define TERMINAL_SELECTRIC_PATIENCE_H

#include "discipline/station.h"

struct patience {
    usec left;       /* of waiting in this turn, however busy the host is */
    usec idle_since; /* NEVER unless it is waiting */
    usec output_at;  /* when output last arrived */
    int64_t output_id;
};

void patience_begin(struct patience *patience, usec limit, usec now);
/* There is something to print. */
void patience_pause(struct patience *patience, struct station *station, usec now);
/* There is not. Returns when the operator's turn is due. With no sign of work, that is
 * when the output has been `quiet` for so long. */
usec patience_wait(struct patience *patience, struct station *station, usec quiet,
                   usec now);

#endif
