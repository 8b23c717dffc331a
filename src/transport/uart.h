/*
 * Output to a far end that has signals, here or on another machine: keeps bytes and
 * breaks in order, and works the signals as discipline/modem.h decides.
 */
#ifndef TRANSPORT_UART_H
#define TRANSPORT_UART_H

#include "io/stream.h"
#include "transport/medium.h"

struct uart;

/* Called only from the loop. None may free the uart. */
struct uart_handler {
    /* A call has begun or ended. Without a `modem` key there is one, which lasts. */
    void (*call)(void *context, bool connected);
    void (*drained)(void *context);
    void (*warned)(void *context, const char *warning);
};

/* All of it must outlive the uart. */
struct uart_parts {
    struct stream *stream;
    const struct signalling *signalling;
    void *self;
    const struct framing *framing;
    const struct modem_options *options;
    const struct uart_handler *handler;
    void *context;
};

struct uart *uart_new(const struct uart_parts *parts);
void uart_free(struct uart *uart);

/* The port is set up. Tells the handler whether there is a call. */
void uart_start(struct uart *uart);
/* Something has changed: a signal, or the stream's backlog. */
void uart_wake(struct uart *uart);
/* Ends the call and keeps the port; false if only closing the port would end it. */
bool uart_hang_up(struct uart *uart);

void uart_write(struct uart *uart, const uint8_t *bytes, size_t length);
void uart_break(struct uart *uart, usec duration);
void uart_break_sent(struct uart *uart);
void uart_suspend(struct uart *uart, bool suspended);
bool uart_busy(const struct uart *uart);
/* How long the port still needs for what it has been given. */
usec uart_unsent(const struct uart *uart);

#endif
