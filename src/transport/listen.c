/*
 * listen:HOST:PORT, one caller at a time. A newcomer is held until it is known to be
 * real. If the line is in use it is held for a moment in any case, since it may be the
 * same caller, whose goodbye we have yet to read. After that it replaces a caller that
 * has gone quiet, and is otherwise refused.
 */
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "io/listener.h"
#include "io/loop.h"
#include "io/screening.h"
#include "transport/medium.h"
#include "util/alloc.h"

#define HOLD_TIME (250 * MILLISECOND)

enum {
    HELD_MAX = 16
};

usec listen_quiet_time = 10 * SECOND;

struct held {
    struct caller caller;
    usec since;
};

struct incoming {
    struct transport *transport;
    const struct endpoint *endpoint;
    struct listener *listener;
    struct held held[HELD_MAX];
    size_t held_count;
    struct timer *hold;
    usec answered_at;
    bool engaged;
    bool warned; /* of a refusal, during this call */
};

static struct caller take_held(struct incoming *incoming, size_t index)
{
    struct held *held = &incoming->held[index];
    const struct caller caller = held->caller;

    memmove(held, held + 1, (--incoming->held_count - index) * sizeof *held);
    return caller;
}

static void answer(struct incoming *incoming)
{
    incoming->engaged = true;
    incoming->warned = false;
    incoming->answered_at = loop_now();
    transport_connected(incoming->transport, take_held(incoming, 0).fd, NULL, NULL);
}

static void refuse(struct incoming *incoming, struct caller caller)
{
    close(caller.fd);
    if (!incoming->warned)
        transport_warn(incoming->transport, "refused %s: the line is in use",
                       caller.name);
    incoming->warned = true;
}

/* Closes the strays. Returns whether the first caller that is left is a real one. */
static bool screen(struct incoming *incoming)
{
    enum screening first = SCREENING_UNDECIDED;

    for (size_t i = incoming->held_count; i-- > 0;) {
        const struct held *held = &incoming->held[i];
        const enum screening verdict =
            screening_judge(held->caller.fd, loop_now() - held->since, true);

        if (verdict == SCREENING_STRAY)
            close(take_held(incoming, i).fd);
        else
            first = verdict;
    }
    return first == SCREENING_REAL;
}

/* The first held caller wants a line that is in use. */
static void contend(struct incoming *incoming)
{
    const usec heard = transport_last_heard(incoming->transport);
    const usec since = usec_later(incoming->held[0].since, incoming->answered_at);

    if (heard == NEVER || loop_now() - since < HOLD_TIME)
        return;
    if (loop_now() - heard >= listen_quiet_time)
        transport_lost(incoming->transport, "a new caller replaced a quiet one");
    else
        refuse(incoming, take_held(incoming, 0));
}

static void attend(void *self)
{
    struct incoming *incoming = self;

    if (screen(incoming))
        (incoming->engaged ? contend : answer)(incoming);
    if (incoming->held_count == 0)
        timer_after(incoming->hold, NEVER);
    else if (loop_now() - incoming->held[incoming->held_count - 1].since < HOLD_TIME)
        timer_after(incoming->hold, SCREENING_INTERVAL);
    else
        timer_after(incoming->hold, HOLD_TIME);
}

static void on_caller(void *self, const struct caller *caller)
{
    struct incoming *incoming = self;

    if (incoming->held_count == HELD_MAX)
        refuse(incoming, *caller);
    else
        incoming->held[incoming->held_count++] = (struct held){*caller, loop_now()};
    attend(incoming);
}

static void attempt(void *self)
{
    struct incoming *incoming = self;
    struct error error;

    if (incoming->listener == NULL)
        incoming->listener = listener_open(incoming->endpoint, on_caller, self, &error);
    listener_use_reserve(incoming->listener);
    if (incoming->listener == NULL)
        transport_failed(incoming->transport, error.text);
    else
        transport_waiting(incoming->transport, "waiting for a caller");
    attend(incoming);
}

static void release(void *self, bool hung_up)
{
    struct incoming *incoming = self;

    (void)hung_up;
    incoming->engaged = false;
}

static void *create(struct transport *transport, const struct device *device,
                    const struct framing *framing)
{
    struct incoming *incoming = xcalloc(1, sizeof *incoming);

    (void)framing;
    incoming->transport = transport;
    incoming->endpoint = &device->endpoint;
    incoming->hold = timer_new(attend, incoming);
    return incoming;
}

static void destroy(void *self)
{
    struct incoming *incoming = self;

    while (incoming->held_count > 0)
        close(take_held(incoming, 0).fd);
    listener_close(incoming->listener);
    timer_free(incoming->hold);
    free(incoming);
}

const struct medium listen_medium = {
    .create = create,
    .attempt = attempt,
    .release = release,
    .destroy = destroy,
    .answers = true,
    .screens_callers = true,
};
