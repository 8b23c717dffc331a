#include "io/notify.h"

#include <inttypes.h>
#include <stdio.h>

#include "io/loop.h"
#include "io/systemd.h"

static struct timer *watchdog;
static uint64_t watchdog_limit;
static enum {
    STARTING,
    RUNNING,
    STOPPING
} phase;

static void feed_watchdog(void *context)
{
    (void)context;
    sd_notify(0, "WATCHDOG=1");
    timer_after(watchdog, (usec)(watchdog_limit / 2));
}

void notify_ready(void)
{
    if (phase == STOPPING)
        return;
    sd_notify(0, "READY=1");
    if (phase == STARTING && sd_watchdog_enabled(0, &watchdog_limit) > 0) {
        watchdog = timer_new(feed_watchdog, NULL);
        timer_soon(watchdog);
    }
    phase = RUNNING;
}

void notify_reloading(void)
{
    char state[64];

    if (phase != RUNNING)
        return;
    snprintf(state, sizeof state, "RELOADING=1\nMONOTONIC_USEC=%" PRId64, loop_now());
    sd_notify(0, state);
}

void notify_stopping(void)
{
    if (phase == RUNNING)
        sd_notify(0, "STOPPING=1");
    phase = STOPPING;
    timer_free(watchdog);
    watchdog = NULL;
}
