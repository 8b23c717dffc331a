#include "fepctl/probe_port.h"

#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "fepctl/print.h"
#include "io/loop.h"
#include "transport/open.h"
#include "util/alloc.h"

#define GLANCE (100 * MILLISECOND)
#define LINGER (500 * MILLISECOND)
#define CALLER_TIME MINUTE
#define OPENING_TIME (10 * SECOND)
/* A port server may still be letting our last call go. */
#define RETRY_TIME (3 * SECOND)

struct probe_port {
    const struct device *device;
    struct framing framing;
    struct transport *transport;
    struct timer *alarm;
    bool has_speed;
    bool up;
    bool lost;
    bool garbled;           /* the next byte */
    struct buffer heard;    /* in pairs: whether it was garbled, and the byte */
    struct error reason;    /* for being down */
    struct buffer warnings; /* that the user has seen */
};

static volatile sig_atomic_t interrupted;

static void on_interrupt(int number)
{
    (void)number;
    interrupted = true;
}

static void on_alarm(void *context)
{
    (void)context;
}

static void on_up(void *context)
{
    struct probe_port *port = context;

    port->up = true;
}

static void on_down(void *context, const char *reason)
{
    struct probe_port *port = context;

    port->lost |= port->up;
    port->up = false;
    error_set(&port->reason, "%s", reason);
}

static void on_received(void *context, const uint8_t *bytes, size_t length)
{
    struct probe_port *port = context;

    for (size_t i = 0; i < length; i++) {
        buffer_add_byte(&port->heard, port->garbled);
        buffer_add_byte(&port->heard, bytes[i]);
        port->garbled = false;
    }
}

static void on_garbled(void *context)
{
    struct probe_port *port = context;

    port->garbled = true;
}

static void on_broke(void *context)
{
    on_garbled(context);
    on_received(context, &(uint8_t){0}, 1);
}

void probe_erase_progress(void)
{
    if (isatty(STDERR_FILENO))
        fputs("\r\033[K", stderr);
}

/* The port is opened anew for each speed, and has the same to say each time. */
static void on_warned(void *context, const char *warning)
{
    struct probe_port *port = context;

    if (strstr(buffer_text(&port->warnings), warning) != NULL)
        return;
    buffer_printf(&port->warnings, "%s\n", warning);
    probe_erase_progress();
    print_line(stderr, "Warning: %s.", warning);
}

void probe_port_wait(struct probe_port *port, usec deadline)
{
    timer_at(port->alarm, usec_earlier(deadline, loop_now() + GLANCE));
    loop_run_once();
}

static bool bring_up(struct probe_port *port, usec patience)
{
    static const struct transport_handler handler = {.up = on_up,
                                                     .down = on_down,
                                                     .received = on_received,
                                                     .broke = on_broke,
                                                     .garbled = on_garbled,
                                                     .drained = on_alarm,
                                                     .warned = on_warned};
    const usec start = loop_now();
    const usec retry_until = start + (port->device->path != NULL ? 0 : RETRY_TIME);

    transport_close(port->transport);
    port->up = false;
    error_set(&port->reason, "nothing connected to %s", port->device->text);
    port->transport = transport_open(port->device, &port->framing, &handler, port);
    while (!port->up && !interrupted && loop_now() < start + patience &&
           !(transport_is_failing(port->transport) && loop_now() >= retry_until))
        probe_port_wait(port, NEVER);
    return port->up;
}

struct probe_port *probe_port_open(const struct device *device, struct error *error)
{
    struct probe_port *port = xcalloc(1, sizeof *port);
    const bool is_called = device->kind == DEVICE_PTY || device->kind == DEVICE_LISTEN;
    unsigned signals;

    loop_init();
    /* A second Ctrl-C kills; the first also ends the wait for an answer. */
    sigaction(
        SIGINT,
        &(struct sigaction){.sa_handler = on_interrupt, .sa_flags = (int)SA_RESETHAND},
        NULL);
    port->device = device;
    port->framing = (struct framing){.speed = 9600, .data_bits = 8, .stop_bits = 1};
    port->alarm = timer_new(on_alarm, NULL);
    if (is_called)
        print_line(stderr,
                   "Connect the terminal to %s within a minute, then type hello "
                   "and press RETURN.",
                   device->text);
    if (!bring_up(port, is_called ? CALLER_TIME : OPENING_TIME)) {
        *error = port->reason;
        probe_port_close(port);
        return NULL;
    }
    port->has_speed =
        device->kind == DEVICE_RFC2217 || probe_port_sense(port, &signals);
    /* A remote port reports its signals a moment later. */
    for (const usec end = loop_now() + LINGER;
         device->kind == DEVICE_RFC2217 && loop_now() < end;)
        probe_port_wait(port, end);
    return port;
}

void probe_port_close(struct probe_port *port)
{
    for (const usec end = loop_now() + LINGER; port->up && loop_now() < end;)
        probe_port_wait(port, end);
    transport_close(port->transport);
    timer_free(port->alarm);
    buffer_free(&port->heard);
    buffer_free(&port->warnings);
    free(port);
    loop_free();
}

bool probe_port_has_speed(const struct probe_port *port)
{
    return port->has_speed;
}

bool probe_port_sense(const struct probe_port *port, unsigned *signals)
{
    return transport_sense(port->transport, signals);
}

bool probe_port_set(struct probe_port *port, const struct framing *framing)
{
    const bool same = framing->speed == port->framing.speed &&
                      framing->data_bits == port->framing.data_bits &&
                      framing->stop_bits == port->framing.stop_bits;

    if (!port->has_speed || same)
        return port->up;
    port->framing = *framing;
    port->framing.zero_is_break = false;
    if (!bring_up(port, OPENING_TIME) && !interrupted) {
        probe_erase_progress();
        print_line(stderr, "Cannot try %g bit/s: %s.", framing->speed,
                   port->reason.text);
    }
    return port->up;
}

void probe_port_write(struct probe_port *port, struct buffer *bytes)
{
    if (bytes->length > 0)
        transport_write(port->transport, buffer_bytes(bytes), bytes->length);
    buffer_clear(bytes);
}

bool probe_port_read(struct probe_port *port, uint8_t *byte, bool *garbled)
{
    if (port->heard.length == 0)
        return false;
    *garbled = buffer_bytes(&port->heard)[0];
    *byte = buffer_bytes(&port->heard)[1];
    buffer_consume(&port->heard, 2);
    return true;
}

const char *probe_port_ended(const struct probe_port *port)
{
    return interrupted ? "interrupted" : port->lost ? port->reason.text : NULL;
}
