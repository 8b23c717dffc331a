/* On Linux, the modes and size that are set on a pty's master are its slave's. */
#include "host/link/tty.h"

#include <errno.h>
#include <event2/event.h>
#include <fcntl.h>
#include <signal.h>
#include <string.h>
#include <sys/ioctl.h>
#include <termios.h>
#include <unistd.h>

#include "host/link/account.h"
#include "host/link/foreground.h"
#include "io/loop.h"
#include "transport/tty.h"
#include "util/alloc.h"

enum {
    /* The kernel drops what an unfinished line has beyond 4095 bytes. */
    LONGEST_LINE = 4000,
    DELETE = 0x7F,
};

bool link_tty_set_up(int slave, const void *host)
{
    struct error error;
    const struct link_account *account =
        link_account_find(((const struct host_config *)host)->user, &error);
    struct termios modes;

    if (account == NULL || tcgetattr(slave, &modes) != 0)
        return false;
    modes.c_iflag = ICRNL | IUTF8;
    return tcsetattr(slave, TCSANOW, &modes) == 0 &&
           (account->uid == geteuid() || fchown(slave, account->uid, (gid_t)-1) == 0);
}

static struct termios modes_of(const struct link_tty *tty)
{
    struct termios modes = {0};

    tcgetattr(tty->ptmx->master, &modes);
    return modes;
}

void link_tty_suit(const struct link_tty *tty)
{
    const struct profile *profile = &tty->request->profile;
    struct termios modes = modes_of(tty);

    if (profile->traffic == TRAFFIC_BYTES)
        modes.c_iflag |= IXON; /* since the line does not obey XOFF */
    else if (!profile->has_screen)
        modes.c_lflag &= ~(tcflag_t)(ECHOCTL | ECHOKE);
    /* Such a printer cannot backspace, so what is erased is shown: \cba/
     * One with no backslash gets the relay's mark, lest this one print by name. */
    if (profile->capitals_only && !profile->shows_own_typing &&
        strchr(profile->signs.lacking, '\\') == NULL)
        modes.c_lflag |= ECHOPRT;
    tcsetattr(tty->ptmx->master, TCSANOW, &modes);
    /* A program that we start can set its own modes; whoever opens a path may not. */
    if (profile->traffic == TRAFFIC_BYTES && tty->request->host->kind == HOST_PTY)
        tty_make_raw(tty->ptmx->master);
}

static void update(struct link_tty *tty)
{
    packet_watch(&tty->reader, tty->listening && tty->paused);
    if (!tty->listening || tty->paused) {
        event_del(tty->readable);
        return;
    }
    event_add(tty->readable, NULL);
    /* The end is marked by nothing but there being no more to read. */
    if (tty->last_words != NULL)
        event_active(tty->readable, EV_READ, 0);
}

static void on_readable(evutil_socket_t fd, short what, void *context)
{
    struct link_tty *tty = context;
    uint8_t bytes[4096];
    const ssize_t length = packet_read(&tty->reader, bytes, sizeof bytes);

    (void)fd;
    (void)what;
    if (length > 0) {
        link_deliver(tty->request->link, bytes, (size_t)length);
    } else if (tty->last_words != NULL) {
        tty->listening = false;
        link_ended(tty->request->link, "%s", tty->last_words);
    } else if (length == 0 || errno != EAGAIN) {
        tty->listening = false;
    }
    update(tty);
}

/* As on a real tty, what is typed while nobody has it open is lost. */
static void flush(struct link_tty *tty)
{
    struct buffer *unwritten = &tty->unwritten;

    if (ptmx_is_open(tty->ptmx)) {
        const ssize_t length =
            write(tty->ptmx->master, buffer_bytes(unwritten), unwritten->length);

        if (length >= 0 || errno == EAGAIN)
            buffer_consume(unwritten, (size_t)GREATER(length, 0));
        if ((length >= 0 || errno == EAGAIN) && unwritten->length > 0) {
            event_add(tty->writable, NULL);
            return;
        }
    }
    buffer_free(unwritten);
    link_drained(tty->request->link);
}

static void on_writable(evutil_socket_t fd, short what, void *context)
{
    (void)fd;
    (void)what;
    flush(context);
}

/* A program that moves files may drain its tty and then flush it, and a pty's drain
 * does not wait for the line. */
static bool on_flushed(void *context)
{
    const struct link_tty *tty = context;

    if (tty->request->profile.traffic == TRAFFIC_BYTES && !link_tty_flushes(tty))
        return false;
    link_flushed(tty->request->link);
    return true;
}

void link_tty_start(struct link_tty *tty, const struct link_request *request,
                    const struct ptmx *ptmx)
{
    *tty = (struct link_tty){.request = request, .ptmx = ptmx};
    tty->reader = (struct packet_reader){ptmx->master, on_flushed, .context = tty};
    packet_start(&tty->reader);
    tty->readable = xcheck(
        event_new(loop_base(), ptmx->master, EV_READ | EV_PERSIST, on_readable, tty));
    tty->writable =
        xcheck(event_new(loop_base(), ptmx->master, EV_WRITE, on_writable, tty));
    link_tty_resize(tty);
}

void link_tty_stop(struct link_tty *tty)
{
    packet_watch(&tty->reader, false);
    event_free(tty->readable);
    event_free(tty->writable);
    buffer_free(&tty->unwritten);
}

void link_tty_listen(struct link_tty *tty)
{
    tty->listening = true;
    link_connected(tty->request->link);
    update(tty);
}

static bool stop_output(int slave, const void *context)
{
    (void)context;
    return tcflow(slave, TCOOFF) == 0;
}

void link_tty_finish(struct link_tty *tty, const char *reason)
{
    ptmx_set_up(tty->ptmx, stop_output, NULL);
    tty->last_words = reason;
    link_tty_listen(tty);
}

static void add_cooked(struct link_tty *tty, const struct termios *modes, uint8_t byte)
{
    const bool erases = byte == '\b' || byte == DELETE;

    buffer_add_byte(&tty->unwritten, erases ? modes->c_cc[VERASE] : byte);
    tty->line_length = byte == '\r' || byte == '\n' ? 0 : tty->line_length + 1;
    /* After a character, this passes the line on so far, and is no end of file. */
    if (tty->line_length >= LONGEST_LINE && byte >= ' ' && !erases) {
        buffer_add_byte(&tty->unwritten, modes->c_cc[VEOF]);
        tty->line_length = 0;
    }
}

void link_tty_write(void *self, const uint8_t *bytes, size_t length)
{
    struct link_tty *tty = self;
    const struct termios modes = modes_of(tty);

    if ((modes.c_lflag & ICANON) != 0 &&
        tty->request->profile.traffic != TRAFFIC_BYTES) {
        for (size_t i = 0; i < length; i++)
            add_cooked(tty, &modes, bytes[i]);
    } else {
        buffer_add(&tty->unwritten, bytes, length);
        tty->line_length = 0;
    }
    flush(tty);
}

bool link_tty_is_busy(const void *self)
{
    const struct link_tty *tty = self;

    return tty->unwritten.length > 0;
}

/* Output stands still meanwhile, so that all from before the signal is dropped, and
 * none of the answer to it. */
static void interrupt(struct link_tty *tty, bool signals)
{
    /* Not by its name: login gives that to another user. */
    const int slave = ioctl(tty->ptmx->master, TIOCGPTPEER,
                            O_RDWR | O_NOCTTY | O_NONBLOCK | O_CLOEXEC);

    if (slave >= 0) {
        tcflow(slave, TCOOFF);
        tcflush(slave, TCIFLUSH);
    } else { /* a program has it for itself alone */
        const struct termios modes = modes_of(tty);

        tcflush(tty->ptmx->master, TCOFLUSH);
        tcsetattr(tty->ptmx->master, TCSAFLUSH, &modes);
    }
    packet_discard(&tty->reader);
    if (signals)
        ioctl(tty->ptmx->master, TIOCSIG, SIGINT);
    if (slave >= 0) {
        tcflow(slave, TCOON);
        close(slave);
    }
    buffer_free(&tty->unwritten);
    tty->line_length = 0;
}

bool link_tty_attention(void *self)
{
    struct link_tty *tty = self;
    const struct host_config *host = tty->request->host;
    const struct termios modes = modes_of(tty);
    const bool interrupts = host->attention == ATTENTION_INTERRUPT;
    const bool signals = interrupts && (modes.c_lflag & ISIG) != 0;
    const uint8_t key =
        modes.c_cc[VINTR] != _POSIX_VDISABLE ? modes.c_cc[VINTR] : CINTR;
    const bool floods = link_tty_discard(tty);

    if (host->attention == ATTENTION_NONE || tty->last_words != NULL)
        return false;
    interrupt(tty, signals);
    if (signals)
        return false;
    /* A program in raw mode, such as ssh, wants the key, and has a queue of its own. */
    buffer_add_byte(&tty->unwritten, interrupts ? key : host->attention_byte);
    flush(tty);
    return floods;
}

bool link_tty_discard(void *self)
{
    struct link_tty *tty = self;

    return packet_discard(&tty->reader) >= LINK_FLOOD;
}

bool link_tty_flushes(const void *self)
{
    return (modes_of(self).c_lflag & ISIG) != 0;
}

void link_tty_pause(void *self, bool paused)
{
    struct link_tty *tty = self;

    tty->paused = paused;
    update(tty);
}

enum link_echo link_tty_echo(const void *self)
{
    const tcflag_t flags = modes_of(self).c_lflag;

    if ((flags & ECHO) != 0)
        return LINK_ECHOES;
    return (flags & ICANON) != 0 ? LINK_HIDES : LINK_MAY_ECHO;
}

enum link_activity link_tty_activity(const void *self)
{
    return foreground_activity(((const struct link_tty *)self)->ptmx->master);
}

void link_tty_resize(void *self)
{
    const struct link_tty *tty = self;
    const struct winsize size = {.ws_row = (uint16_t)tty->request->profile.rows,
                                 .ws_col = (uint16_t)tty->request->profile.columns};

    ioctl(tty->ptmx->master, TIOCSWINSZ, &size);
}
