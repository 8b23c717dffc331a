/*
 * libevent's own timers tick every few milliseconds, which is several characters' time,
 * and its precise ones cost a system call at every wait. Ours share one timerfd, which
 * is set only when the earliest deadline has changed.
 */
#include "io/loop.h"

#include <event2/event.h>
#include <event2/event_struct.h>
#include <malloc.h>
#include <signal.h>
#include <stdlib.h>
#include <sys/queue.h>
#include <sys/timerfd.h>
#include <time.h>
#include <unistd.h>

#include "io/log.h"
#include "util/alloc.h"
#include "util/deadlines.h"

/* The alarm has gone off, and stays readable until it is set again. */
#define RINGING INT64_MIN

struct timer {
    struct deadline item; /* first, so that an item leads to its timer */
    TAILQ_ENTRY(timer) link;
    bool is_due;
    void (*fire)(void *context);
    void *context;
};

static struct event_base *base;
static struct deadlines deadlines;
static struct event alarm_clock;
static usec alarm_at;
static TAILQ_HEAD(, timer) due = TAILQ_HEAD_INITIALIZER(due);
static struct event firing; /* active while any timer is due */

static void fire_next(evutil_socket_t fd, short what, void *context)
{
    struct timer *timer = TAILQ_FIRST(&due);

    (void)fd;
    (void)what;
    (void)context;
    timer_at(timer, NEVER);
    if (!TAILQ_EMPTY(&due))
        event_active(&firing, EV_TIMEOUT, 0);
    timer->fire(timer->context);
}

/* Timers join the end of the round, so a reply is read before its time-out fires. */
static void on_alarm(evutil_socket_t fd, short what, void *context)
{
    const usec now = loop_now();

    (void)fd;
    (void)what;
    (void)context;
    alarm_at = RINGING;
    for (struct deadline *item; (item = deadlines_take(&deadlines, now)) != NULL;)
        timer_soon((struct timer *)item);
}

static void set_alarm(void)
{
    const usec next = deadlines_next(&deadlines);
    struct itimerspec setting = {0};

    if (next == alarm_at)
        return;
    if (next <= loop_now()) {
        event_active(&alarm_clock, EV_READ, 0);
        return;
    }
    if (next != NEVER)
        setting.it_value =
            (struct timespec){(time_t)(next / SECOND), (long)(next % SECOND * 1000)};
    timerfd_settime(event_get_fd(&alarm_clock), TFD_TIMER_ABSTIME, &setting, NULL);
    alarm_at = next;
}

/* Buffers are freed as they empty. By default a busy stream's would go back to the
 * kernel each time, and be faulted in again page by page. */
static void keep_spare_memory(void)
{
#ifdef M_TRIM_THRESHOLD
    mallopt(M_MMAP_THRESHOLD, 512 * 1024);
    mallopt(M_TRIM_THRESHOLD, 1024 * 1024);
#endif
}

void loop_release_memory(void)
{
#ifdef M_TRIM_THRESHOLD
    malloc_trim(0);
#endif
}

void loop_init(void)
{
    struct event_config *config = xcheck(event_config_new());
    const int fd = timerfd_create(CLOCK_MONOTONIC, TFD_NONBLOCK | TFD_CLOEXEC);

    event_config_set_flag(config,
                          EVENT_BASE_FLAG_NOLOCK | EVENT_BASE_FLAG_NO_CACHE_TIME);
    base = event_base_new_with_config(config);
    event_config_free(config);
    if (base == NULL || fd < 0) {
        log_error("cannot start the event loop");
        exit(EXIT_FAILURE);
    }
    event_assign(&alarm_clock, base, fd, EV_READ | EV_PERSIST, on_alarm, NULL);
    event_add(&alarm_clock, NULL);
    evtimer_assign(&firing, base, fire_next, NULL);
    alarm_at = NEVER;
    signal(SIGPIPE, SIG_IGN);
    keep_spare_memory();
}

void loop_free(void)
{
    while (!TAILQ_EMPTY(&due))
        timer_at(TAILQ_FIRST(&due), NEVER);
    event_del(&alarm_clock);
    close(event_get_fd(&alarm_clock));
    deadlines_free(&deadlines);
    event_base_free(base);
    base = NULL;
}

struct event_base *loop_base(void)
{
    return base;
}

void loop_run(void)
{
    do
        loop_run_once();
    while (!event_base_got_break(base));
}

void loop_run_once(void)
{
    set_alarm();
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

struct timer *timer_new(void (*fire)(void *context), void *context)
{
    struct timer *timer = xcalloc(1, sizeof *timer);

    timer->fire = fire;
    timer->context = context;
    return timer;
}

void timer_free(struct timer *timer)
{
    if (timer == NULL)
        return;
    timer_at(timer, NEVER);
    free(timer);
}

void timer_at(struct timer *timer, usec moment)
{
    if (timer->is_due) {
        timer->is_due = false;
        TAILQ_REMOVE(&due, timer, link);
        if (TAILQ_EMPTY(&due))
            event_del(&firing);
    }
    deadlines_set(&deadlines, &timer->item, moment);
}

void timer_after(struct timer *timer, usec delay)
{
    timer_at(timer, delay == NEVER ? NEVER : loop_now() + delay);
}

void timer_soon(struct timer *timer)
{
    timer_at(timer, NEVER);
    timer->is_due = true;
    TAILQ_INSERT_TAIL(&due, timer, link);
    event_active(&firing, EV_TIMEOUT, 0);
}

bool timer_is_set(const struct timer *timer)
{
    return timer->is_due || deadline_is_set(&timer->item);
}
