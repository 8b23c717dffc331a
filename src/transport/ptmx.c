#include "transport/ptmx.h"

#include <errno.h>
#include <poll.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "transport/tty.h"
#include "util/alloc.h"

static int poll_master(const struct ptmx *ptmx)
{
    struct pollfd master = {.fd = ptmx->master, .events = POLLIN};

    return poll(&master, 1, 0) < 0 ? POLLHUP : master.revents;
}

bool ptmx_is_open(const struct ptmx *ptmx)
{
    return (poll_master(ptmx) & POLLHUP) == 0;
}

bool ptmx_has_far_end(const struct ptmx *ptmx)
{
    return ptmx_is_open(ptmx) || (poll_master(ptmx) & POLLIN) != 0;
}

static bool is_linked(const struct ptmx *ptmx)
{
    char target[sizeof ptmx->slave] = "";

    return ptmx->link != NULL && readlink(ptmx->link, target, sizeof target - 1) > 0 &&
           strcmp(target, ptmx->slave) == 0;
}

/* By renaming, so that there is no moment without a link. */
bool ptmx_link(const struct ptmx *ptmx, struct error *error)
{
    struct stat status;

    if (ptmx->link == NULL || is_linked(ptmx))
        return true;
    if (lstat(ptmx->link, &status) == 0 && !S_ISLNK(status.st_mode))
        return error_set(error, "%s exists and is not a symbolic link", ptmx->link);

    char *fresh = xasprintf("%s.%ld", ptmx->link, (long)getpid());
    const bool made = symlink(ptmx->slave, fresh) == 0;
    const bool placed = made && rename(fresh, ptmx->link) == 0;
    if (!placed)
        error_set(error, "cannot make the link %s: %s", ptmx->link, strerror(errno));
    if (made && !placed)
        unlink(fresh);
    free(fresh);
    return placed;
}

bool ptmx_set_up(const struct ptmx *ptmx, ptmx_setup *setup, const void *context)
{
    const int fd = tty_open(ptmx->slave);

    if (fd < 0)
        return false;
    const bool ready = setup(fd, context);
    close(fd);
    return ready;
}

void ptmx_close(struct ptmx *ptmx)
{
    if (ptmx->master < 0)
        return;
    if (is_linked(ptmx))
        unlink(ptmx->link);
    close(ptmx->master);
    ptmx->master = -1;
}

bool ptmx_renew(struct ptmx *ptmx, ptmx_setup *setup, const void *context,
                struct error *error)
{
    struct ptmx old = *ptmx;

    ptmx->master = tty_open("/dev/ptmx");
    bool made = ptmx->master >= 0 && grantpt(ptmx->master) == 0 &&
                unlockpt(ptmx->master) == 0 &&
                ptsname_r(ptmx->master, ptmx->slave, sizeof ptmx->slave) == 0 &&
                ptmx_set_up(ptmx, setup, context);
    if (!made)
        error_set(error, "cannot make a pty: %s", strerror(errno));
    made = made && ptmx_link(ptmx, error);
    ptmx_close(&old);
    if (!made)
        ptmx_close(ptmx);
    return made;
}
