/*
 * pty: a tty at a path. Programs come and go on it, as on a real one, and agetty does
 * both as it starts. So their leaving does not end the link; only we hang up.
 */
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/queue.h>

#include "config/compare.h"
#include "host/link/tty.h"
#include "io/log.h"
#include "io/loop.h"
#include "transport/watch.h"
#include "util/alloc.h"

/* A host's path. */
struct pty_path {
    struct link_tty tty; /* these three, while a link is open */
    struct watch *watch;
    struct timer *settle;

    const struct host_config *host;
    struct ptmx ptmx;
    SLIST_ENTRY(pty_path) link;
};

static SLIST_HEAD(, pty_path) paths;

static bool renew(struct pty_path *path, struct error *error)
{
    return ptmx_renew(&path->ptmx, link_tty_set_up, path->host, error);
}

static struct pty_path *find_path(const struct host_config *host)
{
    struct pty_path *path;

    for (path = SLIST_FIRST(&paths); path != NULL; path = SLIST_NEXT(path, link))
        if (path->host == host)
            return path;
    path = xcalloc(1, sizeof *path);
    path->host = host;
    path->ptmx = (struct ptmx){.link = host->path, .master = -1};
    SLIST_INSERT_HEAD(&paths, path, link);
    return path;
}

static void remove_path(struct pty_path **place)
{
    struct pty_path *path = *place;

    *place = SLIST_NEXT(path, link);
    ptmx_close(&path->ptmx);
    free(path);
}

bool link_pty_prepare(const struct host_config *host, struct error *error)
{
    struct pty_path *path = find_path(host);

    return path->ptmx.master >= 0 ? ptmx_link(&path->ptmx, error) : renew(path, error);
}

void link_ptys_settle(const struct config *config)
{
    struct pty_path *path;
    struct error error;

    for (struct pty_path **place = &SLIST_FIRST(&paths); (path = *place) != NULL;) {
        if (config_keeps_host(config, path->host))
            place = &SLIST_NEXT(path, link);
        else
            remove_path(place);
    }
    /* One that has gone may have had the same path. */
    for (path = SLIST_FIRST(&paths); path; path = SLIST_NEXT(path, link))
        if (!link_pty_prepare(path->host, &error))
            log_warning("host %s: %s", path->host->name, error.text);
}

void link_ptys_finish(void)
{
    while (!SLIST_EMPTY(&paths))
        remove_path(&SLIST_FIRST(&paths));
}

static void look(void *self)
{
    struct pty_path *path = self;

    if (ptmx_has_far_end(&path->ptmx))
        link_tty_listen(&path->tty);
}

static void on_watched(void *self, bool opened)
{
    struct pty_path *path = self;

    (void)opened;
    if (!timer_is_set(path->settle))
        timer_after(path->settle, PTMX_SETTLE_TIME);
}

static bool take(struct pty_path *path, const char *who, struct error *error)
{
    const char *owner = path->host->owner;

    if (owner != NULL && strcmp(owner, who) != 0)
        return error_set(error, "belongs to %s", owner);
    if (path->watch != NULL)
        return error_set(error, "is in use by %s", path->tty.request->who);
    if (!link_pty_prepare(path->host, error))
        return error_set(error, "is down: %s", error->text);
    path->watch = watch_start(path->ptmx.slave, on_watched, path);
    return path->watch != NULL ||
           error_set(error, "is down: cannot watch its pty: %s", strerror(errno));
}

static void *open_path(const struct link_request *request)
{
    struct pty_path *path = find_path(request->host);
    struct error error;

    if (!take(path, request->who, &error)) {
        link_ended(request->link, "%s", error.text);
        return NULL;
    }
    link_tty_start(&path->tty, request, &path->ptmx);
    if (!ptmx_is_open(&path->ptmx))
        link_tty_suit(&path->tty);
    path->settle = timer_new(look, path);
    timer_soon(path->settle);
    return path;
}

static void close_path(void *self)
{
    struct pty_path *path = self;
    struct error error;

    link_tty_stop(&path->tty);
    timer_free(path->settle);
    watch_stop(path->watch);
    path->watch = NULL;
    if (!renew(path, &error))
        log_warning("host %s: %s", path->host->name, error.text);
}

const struct link_kind link_pty_kind = {
    .open = open_path,
    .close = close_path,
    LINK_TTY_METHODS,
};
