/* Judges the settings that a port, here or on a server, says it has taken. */
#ifndef TRANSPORT_READBACK_H
#define TRANSPORT_READBACK_H

#include <stdint.h>

#include "util/error.h"
#include "util/framing.h"

enum flow_control {
    FLOW_NONE,
    FLOW_XON_XOFF,
    FLOW_RTS_CTS
};

struct readback {
    uint32_t speed;
    uint32_t data_bits;
    bool has_parity;
    bool has_long_stop; /* 1.5 or 2 bits */
    enum flow_control flow;
};

/* What a port that obeys would say. */
struct readback readback_wanted(const struct framing *framing, bool rts_cts);
/* The error lacks its subject: "set the speed to 9600, not 110". */
bool readback_check(const struct readback *found, const struct framing *framing,
                    bool rts_cts, struct error *error);

#endif
