/*
 * listen:HOST:PORT, one caller at a time. A newcomer is held for a moment, since it
 * may be the same caller, whose goodbye we have yet to read. After that it replaces a
 * caller that has gone quiet, and is otherwise refused.
 */
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "io/listener.h"
#include "io/loop.h"
#include "transport/medium.h"
#include "util/alloc.h"
#include "util/sniffer.h"

#define HOLD_TIME (250 * MILLISECOND)

enum {
    HELD_MAX = 8
};

usec listen_quiet_time = 10 * SECOND;

struct incoming {
    struct transport *transport;
    const struct endpoint *endpoint;
    struct listener *listener;
    struct caller held[HELD_MAX];
    size_t held_count;
    struct timer *hold;
    bool engaged;
    bool warned; /* of a refusal, during this call */
};

static struct caller take_held(struct incoming *incoming)
{
    const struct caller first = incoming->held[0];

    memmove(incoming->held, incoming->held + 1, --incoming->held_count * sizeof first);
    return first;
}

static void answer(struct incoming *incoming)
{
    const struct caller caller = take_held(incoming);

    incoming->engaged = true;
    incoming->warned = false;
    timer_after(incoming->hold, incoming->held_count > 0 ? HOLD_TIME : NEVER);
    transport_connected(incoming->transport, caller.fd, NULL, NULL);
}

static void refuse(struct incoming *incoming, struct caller caller)
{
    close(caller.fd);
    if (!incoming->warned)
        transport_warn(incoming->transport, "refused %s: the line is in use",
                       caller.name);
    incoming->warned = true;
}

/* A port scan, a health check or a browser is no reason to drop a quiet terminal. */
static bool is_stray(const struct caller *caller)
{
    uint8_t bytes[1024];
    const ssize_t length = recv(caller->fd, bytes, sizeof bytes, MSG_PEEK);

    if (length > 0)
        return sniffer_check(&(struct sniffer){0}, bytes, (size_t)length, true) != NULL;
    return length == 0 || errno != EAGAIN;
}

static void on_hold_over(void *self)
{
    struct incoming *incoming = self;
    const usec heard = transport_last_heard(incoming->transport);

    while (incoming->held_count > 0 && is_stray(&incoming->held[0]))
        close(take_held(incoming).fd);
    if (incoming->held_count == 0 || !incoming->engaged)
        return;
    if (heard == NEVER)
        timer_after(incoming->hold, HOLD_TIME);
    else if (loop_now() - heard >= listen_quiet_time)
        transport_lost(incoming->transport, "a new caller replaced a quiet one");
    else
        while (incoming->held_count > 0)
            refuse(incoming, take_held(incoming));
}

static void on_caller(void *self, const struct caller *caller)
{
    struct incoming *incoming = self;

    if (incoming->held_count == HELD_MAX) {
        refuse(incoming, *caller);
        return;
    }
    incoming->held[incoming->held_count++] = *caller;
    if (!incoming->engaged)
        answer(incoming);
    else if (!timer_is_set(incoming->hold))
        timer_after(incoming->hold, HOLD_TIME);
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
    else if (incoming->held_count > 0)
        answer(incoming);
    else
        transport_waiting(incoming->transport, "waiting for a caller");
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
    incoming->hold = timer_new(on_hold_over, incoming);
    return incoming;
}

static void destroy(void *self)
{
    struct incoming *incoming = self;

    while (incoming->held_count > 0)
        close(take_held(incoming).fd);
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
