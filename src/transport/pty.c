/*
 * pty:PATH. While nobody has the slave open, the master reports a hang-up without
 * pause, so it cannot be waited on; a watch on the slave says when to look at it.
 */
#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <termios.h>

#include "io/loop.h"
#include "transport/medium.h"
#include "transport/ptmx.h"
#include "transport/tty.h"
#include "transport/watch.h"
#include "util/alloc.h"

struct pty {
    struct transport *transport;
    struct ptmx ptmx;
    struct watch *watch;
    struct timer *timer;
    bool engaged;
    int openers;
    bool reopened; /* so quickly that the master may never show a hang-up */
};

/* Undoes what the last opener left: modes, a lock, stopped or unread output. */
static bool clean_slave(int fd, const void *context)
{
    (void)context;
    return tty_make_raw(fd) && tcflush(fd, TCIFLUSH) == 0 && tcflow(fd, TCOON) == 0 &&
           ioctl(fd, TIOCNXCL) == 0;
}

static bool renew(struct pty *pty, struct error *error)
{
    return ptmx_renew(&pty->ptmx, clean_slave, NULL, error);
}

static void on_watched(void *self, bool opened)
{
    struct pty *pty = self;

    if (opened && pty->openers == 0 && pty->engaged)
        pty->reopened = true;
    pty->openers = GREATER(pty->openers + (opened ? 1 : -1), 0);
    if (pty->engaged)
        timer_soon(pty->timer);
    else if (opened || !timer_is_set(pty->timer))
        timer_after(pty->timer, PTMX_SETTLE_TIME);
}

static void stop_watching(struct pty *pty)
{
    watch_stop(pty->watch);
    pty->watch = NULL;
    timer_after(pty->timer, NEVER);
}

/* Cleaning opens the slave, so it is done unwatched. */
static bool prepare(struct pty *pty, struct error *error)
{
    stop_watching(pty);
    if ((pty->ptmx.master < 0 || !ptmx_set_up(&pty->ptmx, clean_slave, NULL)) &&
        !renew(pty, error))
        return false;
    if (!ptmx_link(&pty->ptmx, error))
        return false;
    pty->watch = watch_start(pty->ptmx.slave, on_watched, pty);
    return pty->watch != NULL ||
           error_set(error, "cannot watch a pty with inotify: %s", strerror(errno));
}

static void attempt(void *self)
{
    struct pty *pty = self;
    struct error error;

    if (!prepare(pty, &error)) {
        transport_failed(pty->transport, error.text);
        return;
    }
    pty->openers = 0;
    if (ptmx_has_far_end(&pty->ptmx))
        timer_after(pty->timer, PTMX_SETTLE_TIME);
    transport_waiting(pty->transport, "waiting for the pty to be opened");
}

static void engage(struct pty *pty)
{
    const int fd = fcntl(pty->ptmx.master, F_DUPFD_CLOEXEC, 0);

    if (fd < 0) {
        const char *cause = strerror(errno);

        stop_watching(pty);
        transport_failed(pty->transport, cause);
        return;
    }
    pty->engaged = true;
    pty->reopened = false;
    transport_connected(pty->transport, fd, NULL, NULL);
}

static void look(void *self)
{
    struct pty *pty = self;

    pty->openers = ptmx_is_open(&pty->ptmx) ? GREATER(pty->openers, 1) : 0;
    if (pty->engaged) {
        /* A paused transport does not read, and would not find out by itself. */
        if (pty->reopened || !ptmx_has_far_end(&pty->ptmx))
            transport_lost(pty->transport, "the far end has gone");
    } else if (ptmx_has_far_end(&pty->ptmx)) {
        engage(pty);
    } else {
        attempt(pty);
    }
}

static void release(void *self, bool hung_up)
{
    struct pty *pty = self;
    struct error error;

    pty->engaged = false;
    stop_watching(pty);
    /* If this fails, the next attempt tries again and says why. */
    if (hung_up)
        (void)renew(pty, &error);
}

static void *create(struct transport *transport, const struct device *device,
                    const struct framing *framing)
{
    struct pty *pty = xcalloc(1, sizeof *pty);

    (void)framing;
    pty->transport = transport;
    pty->ptmx.link = device->path;
    pty->ptmx.master = -1;
    pty->timer = timer_new(look, pty);
    return pty;
}

static void destroy(void *self)
{
    struct pty *pty = self;

    stop_watching(pty);
    ptmx_close(&pty->ptmx);
    timer_free(pty->timer);
    free(pty);
}

const struct medium pty_medium = {
    .create = create,
    .attempt = attempt,
    .release = release,
    .destroy = destroy,
    .answers = true,
};
