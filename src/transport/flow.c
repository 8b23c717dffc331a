/* What passes through a transport while it has a far end: bytes, breaks and signals. */
#include <string.h>

#include "io/loop.h"
#include "transport/private.h"

/* Only our answers to a server that asks without reading can pile up this high. */
#define MOST_BACKLOG ((size_t)4 << 20)

/* From the far end. */

/* What ends a wait for a remote port comes as input, so that has to be read. */
void flow_apply_pause(const struct transport *transport)
{
    const bool must_hear =
        transport->state == STANDING_BY ||
        (transport->uart != NULL && transport->signalling->is_remote &&
         uart_busy(transport->uart) && stream_backlog(transport->stream) == 0);

    if (transport->stream != NULL)
        stream_pause(transport->stream, transport->paused && !must_hear);
}

void transport_pause(struct transport *transport, bool paused)
{
    transport->paused = paused;
    flow_apply_pause(transport);
}

void flow_received(void *context, const uint8_t *bytes, size_t length)
{
    struct transport *transport = context;
    const char *fault = transport->medium == &listen_medium
                            ? sniffer_check(&transport->sniffer, bytes, length, true)
                            : NULL;

    transport->last_heard = loop_now();
    if (fault != NULL) {
        transport_lost(transport, fault);
    } else if (transport->signalling == NULL) {
        transport_deliver(transport, bytes, length);
    } else if (stream_backlog(transport->stream) > MOST_BACKLOG) {
        transport_lost(transport, "the far end does not read");
    } else {
        transport->signalling->decode(transport->signalling_self, bytes, length);
        transport_count_overruns(transport);
    }
}

usec transport_last_heard(const struct transport *transport)
{
    return transport->paused ? NEVER : transport->last_heard;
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

void transport_deliver_garbled(struct transport *transport)
{
    if (transport->state == UP)
        transport->handler->garbled(transport->context);
}

void transport_deliver_overruns(struct transport *transport, unsigned count)
{
    if (transport->state == UP && transport->handler->overran != NULL)
        transport->handler->overran(transport->context, count);
}

void transport_count_overruns(struct transport *transport)
{
    if (transport->uart != NULL && transport->signalling->count_overruns != NULL)
        transport->signalling->count_overruns(transport->signalling_self);
}

/* To the far end. */

void transport_write(struct transport *transport, const uint8_t *bytes, size_t length)
{
    if (transport->state != UP)
        return;
    if (transport->uart != NULL)
        uart_write(transport->uart, bytes, length);
    else
        stream_write(transport->stream, bytes, length);
    flow_apply_pause(transport);
}

void transport_send_raw(struct transport *transport, const void *bytes, size_t length)
{
    stream_write(transport->stream, bytes, length);
}

void transport_break(struct transport *transport, usec duration)
{
    if (transport->state != UP)
        return;
    if (transport->uart != NULL)
        uart_break(transport->uart, duration);
    else if (transport->framing.zero_is_break)
        stream_write(transport->stream, "\0", 1);
}

void transport_break_sent(struct transport *transport)
{
    uart_break_sent(transport->uart);
}

void transport_suspend(struct transport *transport, bool suspended)
{
    uart_suspend(transport->uart, suspended);
}

bool transport_busy(const struct transport *transport)
{
    if (transport->state != UP)
        return false;
    return transport->uart != NULL ? uart_busy(transport->uart)
                                   : stream_backlog(transport->stream) > 0;
}

usec transport_unsent(const struct transport *transport)
{
    return uart_unsent(transport->uart);
}

void flow_drained(void *context)
{
    struct transport *transport = context;

    if (transport->state == UP)
        transport->handler->drained(transport->context);
}

void flow_written(void *context)
{
    struct transport *transport = context;

    if (transport->uart != NULL)
        uart_wake(transport->uart);
    else
        flow_drained(transport);
    flow_apply_pause(transport);
}

/* Modem signals. */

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

void transport_signals_changed(struct transport *transport)
{
    uart_wake(transport->uart);
}
