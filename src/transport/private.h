/* Shared by transport.c and flow.c, and by nobody else. */
#ifndef TRANSPORT_PRIVATE_H
#define TRANSPORT_PRIVATE_H

#include "io/backoff.h"
#include "io/stream.h"
#include "transport/medium.h"
#include "transport/uart.h"
#include "util/sniffer.h"

enum transport_state {
    DOWN,
    STANDING_BY, /* the port is open, but is not set up or has no call */
    UP,
    HANGING_UP
};

struct transport {
    const struct medium *medium;
    void *medium_self;
    const struct transport_handler *handler;
    void *context;
    struct framing framing;
    const struct modem_options *modem;
    enum transport_state state;
    bool paused;
    struct timer *timer; /* the next attempt, or the end of hanging up */
    struct backoff backoff;
    char *reason; /* for being down, or hanging up */
    bool failing;
    struct sniffer sniffer; /* of a caller */
    bool warned_of_signals;

    /* The present far end. */
    struct stream *stream;
    bool is_tty;
    const struct signalling *signalling;
    void *signalling_self;
    struct uart *uart; /* only with signalling */
    usec up_since;
    usec last_heard;
};

/* Reads or stops reading, as the state and the owner's wish now require. */
void flow_apply_pause(const struct transport *transport);

/* Handlers for its stream and its uart. The context is the transport. */
void flow_received(void *context, const uint8_t *bytes, size_t length);
void flow_written(void *context);
void flow_drained(void *context);

#endif
