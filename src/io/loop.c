#include "io/loop.h"

#include <event2/event.h>
#include <event2/event_struct.h>
#include <signal.h>
#include <stdlib.h>
#include <time.h>

#include "io/log.h"
#include "util/alloc.h"

struct timer {
    struct event event;
    void (*fire)(void *context);
    void *context;
};

static struct event_base *base;

void loop_init(void)
{
    struct event_config *config = xcheck(event_config_new());

    /* The default clock ticks every few milliseconds: several characters' time. */
    event_config_set_flag(config,
                          EVENT_BASE_FLAG_PRECISE_TIMER | EVENT_BASE_FLAG_NOLOCK);
    base = event_base_new_with_config(config);
    event_config_free(config);
    if (base == NULL) {
        log_error("cannot start the event loop");
        exit(EXIT_FAILURE);
    }
    signal(SIGPIPE, SIG_IGN);
}

void loop_free(void)
{
    event_base_free(base);
    base = NULL;
}

struct event_base *loop_base(void)
{
    return base;
}

void loop_run(void)
{
    event_base_loop(base, EVLOOP_NO_EXIT_ON_EMPTY);
}

void loop_run_once(void)
{
    event_base_loop(base, EVLOOP_ONCE);
}

void loop_stop(void)
{
    event_base_loopbreak(base);
}

static usec read_clock(clockid_t clock)
{
    struct timespec time;

    clock_gettime(clock, &time);
    return time.tv_sec * SECOND + time.tv_nsec / 1000;
}

usec loop_now(void)
{
    return read_clock(CLOCK_MONOTONIC);
}

usec loop_wall_time(void)
{
    return read_clock(CLOCK_REALTIME);
}

static void on_timer(evutil_socket_t fd, short what, void *context)
{
    const struct timer *timer = context;

    (void)fd;
    (void)what;
    timer->fire(timer->context);
}

struct timer *timer_new(void (*fire)(void *context), void *context)
{
    struct timer *timer = xcalloc(1, sizeof *timer);

    timer->fire = fire;
    timer->context = context;
    evtimer_assign(&timer->event, base, on_timer, timer);
    return timer;
}

void timer_free(struct timer *timer)
{
    if (timer == NULL)
        return;
    event_del(&timer->event);
    free(timer);
}

void timer_at(struct timer *timer, usec moment)
{
    timer_after(timer, moment == NEVER ? NEVER : usec_later(moment - loop_now(), 0));
}

void timer_after(struct timer *timer, usec delay)
{
    if (delay == NEVER) {
        event_del(&timer->event);
        return;
    }
    const struct timeval interval = {delay / SECOND, delay % SECOND};
    event_base_update_cache_time(base);
    event_add(&timer->event, &interval);
}

void timer_soon(struct timer *timer)
{
    event_del(&timer->event);
    event_active(&timer->event, EV_TIMEOUT, 0);
}

bool timer_is_set(const struct timer *timer)
{
    return event_pending(&timer->event, EV_TIMEOUT, NULL) != 0;
}
