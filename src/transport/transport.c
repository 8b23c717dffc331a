/* Finds a far end, keeps it or lets it go, and tries again. */
#include "transport/transport.h"

#include <assert.h>
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "io/loop.h"
#include "transport/private.h"
#include "util/alloc.h"

/* Closing a tty discards its output, so last words are given time to get out. */
#define TTY_LINGER (250 * MILLISECOND)

static const struct medium *const media[] = {
    [DEVICE_PATH] = &path_medium,       [DEVICE_PTY] = &pty_medium,
    [DEVICE_LISTEN] = &listen_medium,   [DEVICE_CONNECT] = &connect_medium,
    [DEVICE_RFC2217] = &rfc2217_medium,
};

static void set_reason(struct transport *transport, const char *reason)
{
    char *copy = xstrdup(reason);

    free(transport->reason);
    transport->reason = copy;
}

static void disconnect(struct transport *transport, bool gently)
{
    uart_free(transport->uart);
    transport->uart = NULL;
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
        set_reason(transport, reason);
    disconnect(transport, gently);
    if (medium->release != NULL)
        medium->release(transport->medium_self, hung_up);
    if (medium->answers)
        timer_soon(transport->timer);
    else
        timer_after(transport->timer, delay);
    transport->handler->down(transport->context, transport->reason);
}

static void stay_down(struct transport *transport, const char *reason)
{
    if (strcmp(reason, transport->reason) == 0)
        return;
    set_reason(transport, reason);
    transport->handler->down(transport->context, transport->reason);
}

static void come_up(struct transport *transport)
{
    transport->state = UP;
    flow_apply_pause(transport);
    transport->handler->up(transport->context);
}

/* The call is over, for the reason already given, and the port stays open. */
static void stand_by(struct transport *transport)
{
    timer_after(transport->timer, NEVER);
    transport->state = STANDING_BY;
    flow_apply_pause(transport);
    transport->handler->down(transport->context, transport->reason);
}

static void on_call(void *context, bool connected)
{
    struct transport *transport = context;
    const bool by_carrier = modem_call_signal(transport->modem) == MODEM_CARRIER;

    if (connected) {
        come_up(transport);
    } else if (transport->state == STANDING_BY) {
        stay_down(transport, by_carrier ? "waiting for carrier" : "waiting for DSR");
    } else {
        if (transport->state == UP)
            set_reason(transport, by_carrier ? "carrier was lost" : "DSR was lost");
        stand_by(transport);
    }
}

static void on_timer(void *context)
{
    struct transport *transport = context;

    if (transport->state != HANGING_UP)
        transport->medium->attempt(transport->medium_self);
    else if (transport->uart != NULL && uart_hang_up(transport->uart))
        stand_by(transport);
    else
        go_down(transport, transport->reason, true);
}

static void on_warned(void *context, const char *warning)
{
    transport_warn(context, "%s", warning);
}

static void on_ended(void *context, int error)
{
    const struct transport *transport = context;
    const bool closed =
        error == 0 || error == EIO || error == EPIPE || error == ECONNRESET;
    const char *gone = transport->is_tty && transport->signalling != NULL
                           ? "the port has gone; is its adapter unplugged?"
                           : "the far end has gone";

    go_down(context, closed ? gone : strerror(error), error == 0);
}

static struct uart *new_uart(struct transport *transport)
{
    static const struct uart_handler handler = {on_call, flow_drained, on_warned};

    return uart_new(&(struct uart_parts){
        transport->stream, transport->signalling, transport->signalling_self,
        &transport->framing, transport->modem, &handler, transport});
}

void transport_ready(struct transport *transport)
{
    if (transport->uart != NULL) {
        uart_start(transport->uart);
        return;
    }
    if (modem_is_wanted(transport->modem) && !transport->warned_of_signals)
        on_warned(transport, TRANSPORT_NO_SIGNALS);
    transport->warned_of_signals = true;
    come_up(transport);
}

void transport_connected(struct transport *transport, int fd,
                         const struct signalling *signalling, void *self)
{
    static const struct stream_handler handler = {flow_received, flow_written,
                                                  on_ended};

    assert(transport->state == DOWN);
    timer_after(transport->timer, NEVER);
    transport->state = STANDING_BY;
    transport->failing = false;
    transport->sniffer = (struct sniffer){0};
    transport->is_tty = isatty(fd);
    transport->signalling = signalling;
    transport->signalling_self = self;
    transport->up_since = transport->last_heard = loop_now();
    transport->stream = stream_open(fd, &handler, transport);
    if (signalling != NULL)
        transport->uart = new_uart(transport);
    if (signalling == NULL || !signalling->is_remote)
        transport_ready(transport);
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

void transport_warn(struct transport *transport, const char *format, ...)
{
    va_list arguments;

    va_start(arguments, format);
    char *warning = xvasprintf(format, arguments);
    va_end(arguments);
    transport->handler->warned(transport->context, warning);
    free(warning);
}

struct transport *transport_open(const struct device *device,
                                 const struct framing *framing,
                                 const struct transport_handler *handler, void *context)
{
    struct transport *transport = xcalloc(1, sizeof *transport);

    transport->handler = handler;
    transport->context = context;
    transport->framing = *framing;
    set_reason(transport, "");
    transport->modem = &device->modem;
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
    free(transport->reason);
    free(transport);
}

void transport_hang_up(struct transport *transport, const char *reason)
{
    if (transport->state != UP)
        return;
    transport->state = HANGING_UP;
    set_reason(transport, reason);
    timer_after(transport->timer,
                transport->is_tty || transport->uart != NULL ? TTY_LINGER : 0);
}
