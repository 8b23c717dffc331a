#include "transport/serial.h"

#include <errno.h>
#include <fcntl.h>
#include <libserialport.h>
#include <linux/serial.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/ioctl.h>
#include <termios.h>
#include <unistd.h>

#include "io/loop.h"
#include "transport/adapters.h"
#include "transport/parmrk.h"
#include "util/alloc.h"

enum break_phase {
    DRAINING, /* the kernel has earlier bytes */
    EMPTYING, /* the chip may have the last of them */
    SPACING,
    MARKING /* so that the far end can find the next start bit */
};

struct serial {
    struct transport *transport;
    const struct framing *framing;
    struct sp_port *port;
    int fd;
    enum parmrk_state marks;
    struct timer *break_timer;
    enum break_phase phase;
    usec break_duration;
    bool rts_cts;
    unsigned overruns; /* as the driver last counted them */
    bool warned_of_adapter;
    bool warned_of_signals;
    bool warned_of_break;
};

static bool first_time(bool *warned)
{
    const bool first = !*warned;

    *warned = true;
    return first;
}

static void decode(void *self, const uint8_t *bytes, size_t length)
{
    struct serial *serial = self;
    size_t start = 0;

    for (size_t i = 0; i < length; i++) {
        const enum parmrk_meaning meaning = parmrk_feed(&serial->marks, bytes[i]);

        if (meaning == PARMRK_DATA)
            continue;
        transport_deliver(serial->transport, bytes + start, i - start);
        start = meaning == PARMRK_GARBLED ? i : i + 1;
        if (meaning == PARMRK_BREAK)
            transport_deliver_break(serial->transport);
        else if (meaning == PARMRK_GARBLED)
            transport_deliver_garbled(serial->transport);
    }
    transport_deliver(serial->transport, bytes + start, length - start);
}

/* Not every driver can say what its chip still holds. */
static size_t unsent(void *self)
{
    const struct serial *serial = self;
    const int queued = sp_output_waiting(serial->port);
    int status;

    if (queued > 0)
        return (size_t)queued;
    return ioctl(serial->fd, TIOCSERGETLSR, &status) == 0 &&
           (status & TIOCSER_TEMT) == 0;
}

/* The driver's counts are older than our opening of the port. Returns the rise. */
static unsigned read_overruns(struct serial *serial)
{
    const unsigned before = serial->overruns;
    struct serial_icounter_struct counts;

    if (ioctl(serial->fd, TIOCGICOUNT, &counts) == 0)
        serial->overruns = (unsigned)counts.overrun + (unsigned)counts.buf_overrun;
    return serial->overruns - before;
}

static void count_overruns(void *self)
{
    struct serial *serial = self;
    const unsigned count = read_overruns(serial);

    if (count > 0)
        transport_deliver_overruns(serial->transport, count);
}

static void enter(struct serial *serial, enum break_phase phase, usec duration)
{
    serial->phase = phase;
    timer_after(serial->break_timer, duration);
}

/* Starting a break blocks until earlier output has gone, so we wait for that here. */
static void advance_break(void *self)
{
    struct serial *serial = self;
    const usec character = framing_character_time(serial->framing);

    switch (serial->phase) {
    case DRAINING:
        enter(serial, transport_unsent(serial->transport) > 0 ? DRAINING : EMPTYING,
              character);
        break;
    case EMPTYING:
        if (sp_start_break(serial->port) != SP_OK &&
            first_time(&serial->warned_of_break))
            transport_warn(serial->transport, "the port cannot send a break");
        enter(serial, SPACING, serial->break_duration);
        break;
    case SPACING:
        sp_end_break(serial->port);
        enter(serial, MARKING, character);
        break;
    case MARKING:
        transport_break_sent(serial->transport);
        break;
    }
}

static void send_break(void *self, usec duration)
{
    struct serial *serial = self;

    serial->break_duration = duration;
    enter(serial, DRAINING, 0);
}

static void discard(void *self)
{
    struct serial *serial = self;

    sp_flush(serial->port, SP_BUF_OUTPUT);
    if (serial->phase == SPACING)
        sp_end_break(serial->port);
    enter(serial, DRAINING, NEVER);
}

static const struct {
    enum modem_signal signal;
    int bit;
} pins[] = {
    {MODEM_DTR, TIOCM_DTR}, {MODEM_RTS, TIOCM_RTS},     {MODEM_CTS, TIOCM_CTS},
    {MODEM_DSR, TIOCM_DSR}, {MODEM_CARRIER, TIOCM_CAR},
};

static bool drive(void *self, unsigned signals, bool raised)
{
    const struct serial *serial = self;
    int bits = 0;

    for (size_t i = 0; i < COUNT(pins); i++)
        if ((signals & pins[i].signal) != 0)
            bits |= pins[i].bit;
    return ioctl(serial->fd, raised ? TIOCMBIS : TIOCMBIC, &bits) == 0;
}

static bool sense(void *self, unsigned *signals)
{
    const struct serial *serial = self;
    int bits;

    if (ioctl(serial->fd, TIOCMGET, &bits) != 0)
        return false;
    *signals = 0;
    for (size_t i = 0; i < COUNT(pins); i++)
        if ((bits & pins[i].bit) != 0)
            *signals |= pins[i].signal;
    return true;
}

const struct signalling serial_signalling = {
    .decode = decode,
    .send_break = send_break,
    .drive = drive,
    .sense = sense,
    .discard = discard,
    .unsent = unsent,
    .count_overruns = count_overruns,
    .slack = 2 * MILLISECOND, /* a USB frame or two */
};

static void check_adapter(struct serial *serial, const char *path)
{
    struct error lack;

    if (!adapter_check(path, serial->framing, &lack) &&
        first_time(&serial->warned_of_adapter))
        transport_warn(serial->transport, "%s", lack.text);
}

static bool succeeded(enum sp_return result, const char *what, struct error *error)
{
    return result == SP_OK ||
           error_set(error, "%s: %s", what,
                     result == SP_ERR_FAIL ? strerror(errno) : "not supported");
}

static bool claim(struct serial *serial, struct error *error)
{
    sp_get_port_handle(serial->port, &serial->fd);
    if (flock(serial->fd, LOCK_EX | LOCK_NB) != 0)
        return error_set(error, "another program has it locked");
    fcntl(serial->fd, F_SETFD, FD_CLOEXEC);
    ioctl(serial->fd, TIOCEXCL);
    return true;
}

/* Rates are whole numbers: 134.5 has to become 134, the kernel's name for it. */
static bool set_framing(const struct serial *serial, struct error *error)
{
    const struct framing *framing = serial->framing;
    struct sp_port *port = serial->port;

    return succeeded(sp_set_baudrate(port, framing_whole_speed(framing)),
                     "setting the speed", error) &&
           succeeded(sp_set_bits(port, framing->data_bits),
                     "setting the character size", error) &&
           succeeded(sp_set_parity(port, SP_PARITY_NONE), "setting parity", error) &&
           succeeded(sp_set_stopbits(port, framing->stop_bits > 1 ? 2 : 1),
                     "setting stop bits", error);
}

/* Last, because libserialport's setters undo it. INPCK has framing errors marked, and
 * VMIN keeps an empty read from looking like the end. */
static bool set_modes(const struct serial *serial, struct error *error)
{
    struct termios modes;

    if (tcgetattr(serial->fd, &modes) != 0)
        return error_set(error, "%s", strerror(errno));
    modes.c_iflag = PARMRK | INPCK;
    modes.c_cflag = (modes.c_cflag | HUPCL) & ~(tcflag_t)CRTSCTS;
    if (serial->rts_cts)
        modes.c_cflag |= CRTSCTS;
    modes.c_cc[VMIN] = 1;
    modes.c_cc[VTIME] = 0;
    return (tcsetattr(serial->fd, TCSANOW, &modes) == 0 &&
            tcflush(serial->fd, TCIFLUSH) == 0) ||
           error_set(error, "%s", strerror(errno));
}

static void raise_signals(struct serial *serial, const char *path)
{
    if (!drive(serial, MODEM_DTR | MODEM_RTS, true) &&
        first_time(&serial->warned_of_signals))
        transport_warn(serial->transport, "%s cannot raise DTR and RTS", path);
}

bool serial_open(struct serial *serial, const char *path, struct error *error)
{
    if (sp_get_port_by_name(path, &serial->port) != SP_OK)
        return error_set(error, "it is not a serial port or a pty");
    check_adapter(serial, path);
    if (!succeeded(sp_open(serial->port, SP_MODE_READ_WRITE), "libserialport", error) ||
        !claim(serial, error) || !set_framing(serial, error) ||
        !set_modes(serial, error)) {
        serial_close(serial);
        return false;
    }
    serial->marks = PARMRK_PLAIN;
    read_overruns(serial);
    raise_signals(serial, path);
    return true;
}

void serial_close(struct serial *serial)
{
    if (serial->port == NULL)
        return;
    if (serial->fd >= 0) {
        /* Otherwise close() waits for the output, for up to half a minute. */
        discard(serial);
        ioctl(serial->fd, TIOCNXCL);
        sp_close(serial->port);
    }
    sp_free_port(serial->port);
    serial->port = NULL;
    serial->fd = -1;
}

struct serial *serial_new(struct transport *transport, const struct framing *framing,
                          bool rts_cts)
{
    struct serial *serial = xcalloc(1, sizeof *serial);

    serial->transport = transport;
    serial->framing = framing;
    serial->rts_cts = rts_cts;
    serial->fd = -1;
    serial->break_timer = timer_new(advance_break, serial);
    return serial;
}

void serial_free(struct serial *serial)
{
    serial_close(serial);
    timer_free(serial->break_timer);
    free(serial);
}
