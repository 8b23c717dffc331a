/*
 * pty:PATH. While nobody has the slave open, the master reports a hang-up without
 * pause, so it cannot be waited on; a watch on the slave says when to look at it.
 */
#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/stat.h>
#include <termios.h>
#include <unistd.h>

#include "io/loop.h"
#include "transport/medium.h"
#include "transport/tty.h"
#include "transport/watch.h"
#include "util/alloc.h"

/* An opener may flush its input while it sets modes, and would miss our first bytes. */
#define SETTLE_TIME (50 * MILLISECOND)

struct pty {
    struct transport *transport;
    const char *link;
    char slave[32];
    int master;
    struct watch *watch;
    struct timer *timer;
    bool engaged;
    int openers;
    bool reopened; /* so quickly that the master may never show a hang-up */
};

static int poll_master(const struct pty *pty)
{
    struct pollfd master = {.fd = pty->master, .events = POLLIN};

    return poll(&master, 1, 0) < 0 ? POLLHUP : master.revents;
}

static bool is_open(const struct pty *pty)
{
    return (poll_master(pty) & POLLHUP) == 0;
}

/* One who wrote and left still deserves a hearing. */
static bool has_far_end(const struct pty *pty)
{
    return is_open(pty) || (poll_master(pty) & POLLIN) != 0;
}

static bool is_linked(const struct pty *pty)
{
    char target[sizeof pty->slave] = "";

    return readlink(pty->link, target, sizeof target - 1) > 0 &&
           strcmp(target, pty->slave) == 0;
}

/* By renaming, so that there is no moment without a link. */
static bool make_link(const struct pty *pty, struct error *error)
{
    struct stat status;

    if (is_linked(pty))
        return true;
    if (lstat(pty->link, &status) == 0 && !S_ISLNK(status.st_mode))
        return error_set(error, "%s exists and is not a symbolic link", pty->link);

    char *fresh = xasprintf("%s.%ld", pty->link, (long)getpid());
    const bool made = symlink(pty->slave, fresh) == 0;
    const bool placed = made && rename(fresh, pty->link) == 0;
    if (!placed)
        error_set(error, "cannot make the link %s: %s", pty->link, strerror(errno));
    if (made && !placed)
        unlink(fresh);
    free(fresh);
    return placed;
}

/* Undoes what the last opener left: modes, a lock, stopped or unread output. */
static bool clean_slave(const struct pty *pty)
{
    const int fd = tty_open(pty->slave);

    if (fd < 0)
        return false;
    const bool clean = tty_make_raw(fd) && tcflush(fd, TCIFLUSH) == 0 &&
                       tcflow(fd, TCOON) == 0 && ioctl(fd, TIOCNXCL) == 0;
    close(fd);
    return clean;
}

static void close_master(struct pty *pty)
{
    if (pty->master < 0)
        return;
    if (is_linked(pty))
        unlink(pty->link);
    close(pty->master);
    pty->master = -1;
}

/* Closing the old master hangs up on whoever still has its slave. */
static bool renew(struct pty *pty, struct error *error)
{
    struct pty old = *pty;

    pty->master = tty_open("/dev/ptmx");
    bool made =
        pty->master >= 0 && grantpt(pty->master) == 0 && unlockpt(pty->master) == 0 &&
        ptsname_r(pty->master, pty->slave, sizeof pty->slave) == 0 && clean_slave(pty);
    if (!made)
        error_set(error, "cannot make a pty: %s", strerror(errno));
    made = made && make_link(pty, error);
    close_master(&old);
    if (!made)
        close_master(pty);
    return made;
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
        timer_after(pty->timer, SETTLE_TIME);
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
    if ((pty->master < 0 || !clean_slave(pty)) && !renew(pty, error))
        return false;
    if (!make_link(pty, error))
        return false;
    pty->watch = watch_start(pty->slave, on_watched, pty);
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
    if (has_far_end(pty))
        timer_after(pty->timer, SETTLE_TIME);
    transport_waiting(pty->transport, "waiting for the pty to be opened");
}

static void engage(struct pty *pty)
{
    const int fd = fcntl(pty->master, F_DUPFD_CLOEXEC, 0);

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

    pty->openers = is_open(pty) ? GREATER(pty->openers, 1) : 0;
    if (pty->engaged) {
        /* A paused transport does not read, and would not find out by itself. */
        if (pty->reopened || !has_far_end(pty))
            transport_lost(pty->transport, "the far end has gone");
    } else if (has_far_end(pty)) {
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
    pty->link = device->path;
    pty->master = -1;
    pty->timer = timer_new(look, pty);
    return pty;
}

static void destroy(void *self)
{
    struct pty *pty = self;

    stop_watching(pty);
    close_master(pty);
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
