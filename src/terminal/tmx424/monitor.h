/*
 * The part of the RC4000 that all the lines of one TMX 424 share: it answers the two
 * interrupts, and keeps what it senses for each terminal's driver.
 */
#ifndef TERMINAL_TMX424_MONITOR_H
#define TERMINAL_TMX424_MONITOR_H

#include "discipline/controller.h"
#include "terminal/tmx424/multiplexer.h"

struct rc4000_device {
    uint32_t word; /* sensed after its latest operation */
    /* The monitor sets these, and the driver clears them. */
    bool finished;
    bool interrupted;
};

/* Zeroed, it is ready. */
struct rc4000_monitor {
    struct tmx424 tmx;
    struct {
        uint32_t word;
        usec at;
    } last_held[TMX424_FIRST_TERMINAL];
    struct rc4000_device devices[TMX424_ADDRESSES];
};

/* Senses each register that is interrupting, and the terminals that it names. */
void rc4000_monitor_serve(struct rc4000_monitor *monitor, usec now);
/* When the terminal's Read last timed out, had it been renewed each time; or NEVER. */
usec rc4000_monitor_last_timeout(const struct rc4000_monitor *monitor, int address,
                                 usec now);

void rc4000_monitor_describe(const void *state, usec now,
                             const struct controller_report *report);
void rc4000_monitor_describe_terminal(const struct rc4000_monitor *monitor, int address,
                                      usec now, const struct controller_report *report);

#endif
