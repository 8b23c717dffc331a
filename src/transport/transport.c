#include "transport/transport.h"

#include <assert.h>
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/queue.h>
#include <unistd.h>

#include "io/backoff.h"
#include "io/loop.h"
#include "io/stream.h"
#include "transport/medium.h"
#include "util/alloc.h"
#include "util/buffer.h"

/* Closing a tty discards its output, so last words are given time to get out. */
#define TTY_LINGER (250 * MILLISECOND)

static const struct medium *const media[] = {
    [DEVICE_PATH] = &path_medium,
    [DEVICE_PTY] = &pty_medium,
    [DEVICE_LISTEN] = &listen_medium,
    [DEVICE_CONNECT] = &connect_medium,
};

enum state {
    DOWN,
    UP,
    HANGING_UP
};

struct queued_break {
    usec duration;
    bool begun;
    struct buffer following;
    TAILQ_ENTRY(queued_break) link;
};

struct transport {
    const struct medium *medium;
    void *medium_self;
    const struct transport_handler *handler;
    void *context;
    struct framing framing;
    enum state state;
    bool paused;
    struct timer *timer; /* the next attempt, or the end of hanging up */
    struct backoff backoff;
    struct error reason; /* for being down, or hanging up */
    bool failing;

    /* The present far end. */
    struct stream *stream;
    bool is_tty;
    const struct signalling *signalling;
    void *signalling_self;
    TAILQ_HEAD(breaks, queued_break) breaks;
    usec up_since;
    usec last_heard;
};

static void remove_first_break(struct transport *transport)
{
    struct queued_break *first = TAILQ_FIRST(&transport->breaks);

    TAILQ_REMOVE(&transport->breaks, first, link);
    buffer_free(&first->following);
    free(first);
}

static void disconnect(struct transport *transport, bool gently)
{
    while (!TAILQ_EMPTY(&transport->breaks))
        remove_first_break(transport);
    if (gently && !transport->is_tty)
        stream_finish(transport->stream);
    else
        stream_close(transport->stream);
    transport->stream = NULL;
    transport->state = DOWN;
}

static void go_down(struct transport *transport, const char *reason, bool gently)
{
    const struct medium *medium = transport->medium;
    const bool hung_up = transport->state == HANGING_UP;
    const usec lasted = loop_now() - transport->up_since;
    const usec delay = backoff_next(&transport->backoff, lasted);

    if (!hung_up)
        error_set(&transport->reason, "%s", reason);
    disconnect(transport, gently);
    if (medium->release != NULL)
        medium->release(transport->medium_self, hung_up);
    if (medium->answers)
        timer_soon(transport->timer);
    else
        timer_after(transport->timer, delay);
    transport->handler->down(transport->context, transport->reason.text);
}

static void on_timer(void *context)
{
    struct transport *transport = context;

    if (transport->state == HANGING_UP)
        go_down(transport, transport->reason.text, true);
    else
        transport->medium->attempt(transport->medium_self);
}

static void begin_break_if_due(struct transport *transport)
{
    struct queued_break *first = TAILQ_FIRST(&transport->breaks);

    if (first == NULL || first->begun || stream_backlog(transport->stream) > 0)
        return;
    first->begun = true;
    transport->signalling->send_break(transport->signalling_self, first->duration);
}

static void on_drained(void *context)
{
    struct transport *transport = context;

    begin_break_if_due(transport);
    if (transport->state == UP && !transport_busy(transport))
        transport->handler->drained(transport->context);
}

static void on_received(void *context, const uint8_t *bytes, size_t length)
{
    struct transport *transport = context;

    transport->last_heard = loop_now();
    if (transport->signalling != NULL)
        transport->signalling->decode(transport->signalling_self, bytes, length);
    else
        transport_deliver(transport, bytes, length);
}

static void on_ended(void *context, int error)
{
    const bool closed =
        error == 0 || error == EIO || error == EPIPE || error == ECONNRESET;

    go_down(context, closed ? "the far end has gone" : strerror(error), error == 0);
}

void transport_connected(struct transport *transport, int fd,
                         const struct signalling *signalling, void *self)
{
    static const struct stream_handler handler = {on_received, on_drained, on_ended};

    assert(transport->state == DOWN);
    timer_after(transport->timer, NEVER);
    transport->state = UP;
    transport->failing = false;
    transport->is_tty = isatty(fd);
    transport->signalling = signalling;
    transport->signalling_self = self;
    transport->up_since = transport->last_heard = loop_now();
    transport->stream = stream_open(fd, &handler, transport);
    stream_pause(transport->stream, transport->paused);
    transport->handler->up(transport->context);
}

static void stay_down(struct transport *transport, const char *reason)
{
    if (strcmp(reason, transport->reason.text) == 0)
        return;
    error_set(&transport->reason, "%s", reason);
    transport->handler->down(transport->context, transport->reason.text);
}

void transport_failed(struct transport *transport, const char *reason)
{
    transport->failing = true;
    timer_after(transport->timer, backoff_next(&transport->backoff, 0));
    stay_down(transport, reason);
}

void transport_waiting(struct transport *transport, const char *reason)
{
    if (transport->failing)
        stay_down(transport, reason);
    transport->failing = false;
}

void transport_lost(struct transport *transport, const char *reason)
{
    go_down(transport, reason, false);
}

void transport_deliver(struct transport *transport, const uint8_t *bytes, size_t length)
{
    while (length > 0 && transport->state == UP) {
        const uint8_t *zero =
            transport->framing.zero_is_break ? memchr(bytes, 0, length) : NULL;
        size_t taken = zero == NULL ? length : (size_t)(zero - bytes);

        if (taken > 0) {
            transport->handler->received(transport->context, bytes, taken);
        } else {
            transport_deliver_break(transport);
            taken = 1;
        }
        bytes += taken;
        length -= taken;
    }
}

void transport_deliver_break(struct transport *transport)
{
    if (transport->state == UP)
        transport->handler->broke(transport->context);
}

void transport_deliver_garbled(struct transport *transport, uint8_t byte)
{
    if (transport->state == UP)
        transport->handler->garbled(transport->context);
    transport_deliver(transport, &byte, 1);
}

void transport_break_sent(struct transport *transport)
{
    const struct buffer *following = &TAILQ_FIRST(&transport->breaks)->following;

    stream_write(transport->stream, buffer_bytes(following), following->length);
    remove_first_break(transport);
    on_drained(transport);
}

void transport_warn(struct transport *transport, const char *format, ...)
{
    va_list arguments;

    va_start(arguments, format);
    char *warning = xvasprintf(format, arguments);
    va_end(arguments);
    transport->handler->warned(transport->context, warning);
    free(warning);
}

usec transport_last_heard(const struct transport *transport)
{
    return transport->paused ? NEVER : transport->last_heard;
}

struct transport *transport_open(const struct device *device,
                                 const struct framing *framing,
                                 const struct transport_handler *handler, void *context)
{
    struct transport *transport = xcalloc(1, sizeof *transport);

    transport->handler = handler;
    transport->context = context;
    transport->framing = *framing;
    TAILQ_INIT(&transport->breaks);
    transport->medium = media[device->kind];
    transport->medium_self =
        transport->medium->create(transport, device, &transport->framing);
    transport->timer = timer_new(on_timer, transport);
    timer_soon(transport->timer);
    return transport;
}

void transport_close(struct transport *transport)
{
    if (transport == NULL)
        return;
    disconnect(transport, false);
    transport->medium->destroy(transport->medium_self);
    timer_free(transport->timer);
    free(transport);
}

void transport_write(struct transport *transport, const uint8_t *bytes, size_t length)
{
    if (transport->state != UP)
        return;
    if (TAILQ_EMPTY(&transport->breaks))
        stream_write(transport->stream, bytes, length);
    else
        buffer_add(&TAILQ_LAST(&transport->breaks, breaks)->following, bytes, length);
}

void transport_break(struct transport *transport, usec duration)
{
    if (transport->state != UP)
        return;
    if (transport->signalling != NULL) {
        struct queued_break *queued = xcalloc(1, sizeof *queued);

        queued->duration = duration;
        TAILQ_INSERT_TAIL(&transport->breaks, queued, link);
        begin_break_if_due(transport);
    } else if (transport->framing.zero_is_break) {
        stream_write(transport->stream, "\0", 1);
    }
}

bool transport_busy(const struct transport *transport)
{
    return transport->state == UP &&
           (stream_backlog(transport->stream) > 0 || !TAILQ_EMPTY(&transport->breaks));
}

void transport_pause(struct transport *transport, bool paused)
{
    transport->paused = paused;
    if (transport->stream != NULL)
        stream_pause(transport->stream, paused);
}

bool transport_drive(struct transport *transport, unsigned signals, bool raised)
{
    return transport->state == UP && transport->signalling != NULL &&
           transport->signalling->drive(transport->signalling_self, signals, raised);
}

bool transport_sense(struct transport *transport, unsigned *signals)
{
    return transport->state != DOWN && transport->signalling != NULL &&
           transport->signalling->sense(transport->signalling_self, signals);
}

void transport_hang_up(struct transport *transport, const char *reason)
{
    if (transport->state != UP)
        return;
    transport->state = HANGING_UP;
    error_set(&transport->reason, "%s", reason);
    timer_after(transport->timer, transport->is_tty ? TTY_LINGER : 0);
}
