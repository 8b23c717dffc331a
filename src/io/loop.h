/* The program's one event loop, its clocks and its timers. */
#ifndef IO_LOOP_H
#define IO_LOOP_H

#include <stdbool.h>

#include "util/usec.h"

struct event_base;

/* Also ignores SIGPIPE: a write to a closed peer is an ordinary error. */
void loop_init(void);
void loop_free(void);
struct event_base *loop_base(void);

void loop_run(void);
/* Waits for one round of events, and handles it. */
void loop_run_once(void);
void loop_stop(void);
/* Gives freed memory back to the kernel. Too slow for anything but rare, large work. */
void loop_release_memory(void);

/* For deadlines: never jumps. */
usec loop_now(void);
/* For records: since 1970. */
usec loop_wall_time(void);

/* A timer may be set or freed at any time, even while it fires. */
struct timer;

struct timer *timer_new(void (*fire)(void *context), void *context);
void timer_free(struct timer *timer);
/* Each of these replaces the earlier setting. NEVER cancels it. */
void timer_at(struct timer *timer, usec moment);
void timer_after(struct timer *timer, usec delay);
/* Fires once the present callback has returned, before the loop next waits. */
void timer_soon(struct timer *timer);
bool timer_is_set(const struct timer *timer);

#endif
