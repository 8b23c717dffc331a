/* When to print a blot, on a teleprinter that cannot help printing its own keys. */
#ifndef TERMINAL_TELEPRINTER_BLOT_H
#define TERMINAL_TELEPRINTER_BLOT_H

#include "discipline/station.h"

/* A zeroed one is ready. */
struct blot {
    bool awaited; /* the station was secret when last seen */
    bool typing;  /* a line has been begun, and a blot would print over it */
    int64_t output_id;
    usec due_at;
};

/* A host may turn secret before its prompt or after, so this waits for quiet. */
usec blot_due_at(struct blot *blot, const struct station *station, usec now);
void blot_printed(struct blot *blot);
void blot_key(struct blot *blot, uint32_t character);

#endif
