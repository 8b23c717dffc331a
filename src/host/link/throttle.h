/* How fast a host may be given its input: its char-delay, line-delay and XOFF. */
#ifndef HOST_LINK_THROTTLE_H
#define HOST_LINK_THROTTLE_H

#include "config/config.h"
#include "util/buffer.h"
#include "util/usec.h"

/* An XOFF lapses after this, since its XON may have been lost. */
#define THROTTLE_XOFF_LIMIT (30 * SECOND)

struct throttle {
    usec char_delay;
    usec line_delay;
    usec pause_ends;
    usec xoff_ends;
};

struct throttle throttle_for(const struct host_config *host);
/* Looks in the host's output for XOFF and XON. Returns whether it had either. */
bool throttle_hear(struct throttle *throttle, const uint8_t *bytes, size_t length,
                   usec now);
/* When more may go. */
usec throttle_opens_at(const struct throttle *throttle);
/* How many bytes of `input` go now. It begins the pause that follows them. */
size_t throttle_admit(struct throttle *throttle, const struct buffer *input, usec now);
/* Ends any pause, and forgets any XOFF. */
void throttle_open(struct throttle *throttle);

#endif
