/*
 * pty: a tty at a path. Programs come and go on it, as on a real one, and agetty does
 * both as it starts. So their leaving does not end the link; only we hang up.
 */
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/queue.h>

#include "config/compare.h"
#include "host/link_tty.h"
#include "io/log.h"
#include "io/loop.h"
#include "transport/watch.h"
#include "util/alloc.h"

/* A host's path. */
struct outlet {
    struct link_tty tty; /* these three, while a link is open */
    struct watch *watch;
    struct timer *settle;

    const struct host_config *host;
    struct ptmx ptmx;
    SLIST_ENTRY(outlet) link;
};

static SLIST_HEAD(, outlet) outlets;

static bool renew(struct outlet *outlet, struct error *error)
{
    return ptmx_renew(&outlet->ptmx, link_tty_set_up, outlet->host, error);
}

static struct outlet *find_outlet(const struct host_config *host)
{
    struct outlet *outlet;

    for (outlet = SLIST_FIRST(&outlets); outlet != NULL;
         outlet = SLIST_NEXT(outlet, link))
        if (outlet->host == host)
            return outlet;
    outlet = xcalloc(1, sizeof *outlet);
    outlet->host = host;
    outlet->ptmx = (struct ptmx){.link = host->path, .master = -1};
    SLIST_INSERT_HEAD(&outlets, outlet, link);
    return outlet;
}

static void remove_outlet(struct outlet **place)
{
    struct outlet *outlet = *place;

    *place = SLIST_NEXT(outlet, link);
    ptmx_close(&outlet->ptmx);
    free(outlet);
}

bool link_pty_prepare(const struct host_config *host, struct error *error)
{
    struct outlet *outlet = find_outlet(host);

    return outlet->ptmx.master >= 0 ? ptmx_link(&outlet->ptmx, error)
                                    : renew(outlet, error);
}

void link_ptys_settle(const struct config *config)
{
    struct outlet *outlet;
    struct error error;

    for (struct outlet **place = &SLIST_FIRST(&outlets); (outlet = *place) != NULL;) {
        if (config_keeps_host(config, outlet->host))
            place = &SLIST_NEXT(outlet, link);
        else
            remove_outlet(place);
    }
    /* One that has gone may have had the same path. */
    for (outlet = SLIST_FIRST(&outlets); outlet; outlet = SLIST_NEXT(outlet, link))
        if (!link_pty_prepare(outlet->host, &error))
            log_warning("host %s: %s", outlet->host->name, error.text);
}

void link_ptys_finish(void)
{
    while (!SLIST_EMPTY(&outlets))
        remove_outlet(&SLIST_FIRST(&outlets));
}

static void look(void *self)
{
    struct outlet *outlet = self;

    if (ptmx_has_far_end(&outlet->ptmx))
        link_tty_listen(&outlet->tty);
}

static void on_watched(void *self, bool opened)
{
    struct outlet *outlet = self;

    (void)opened;
    if (!timer_is_set(outlet->settle))
        timer_after(outlet->settle, PTMX_SETTLE_TIME);
}

static bool take(struct outlet *outlet, const char *who, struct error *error)
{
    const char *owner = outlet->host->owner;

    if (owner != NULL && strcmp(owner, who) != 0)
        return error_set(error, "belongs to %s", owner);
    if (outlet->watch != NULL)
        return error_set(error, "is in use by %s", outlet->tty.request->who);
    if (!link_pty_prepare(outlet->host, error))
        return error_set(error, "is down: %s", error->text);
    outlet->watch = watch_start(outlet->ptmx.slave, on_watched, outlet);
    return outlet->watch != NULL ||
           error_set(error, "is down: cannot watch its pty: %s", strerror(errno));
}

static void *open_outlet(const struct link_request *request)
{
    struct outlet *outlet = find_outlet(request->host);
    struct error error;

    if (!take(outlet, request->who, &error)) {
        link_ended(request->link, "%s", error.text);
        return NULL;
    }
    link_tty_start(&outlet->tty, request, &outlet->ptmx);
    if (!ptmx_is_open(&outlet->ptmx))
        link_tty_suit(&outlet->tty);
    outlet->settle = timer_new(look, outlet);
    timer_soon(outlet->settle);
    return outlet;
}

static void close_outlet(void *self)
{
    struct outlet *outlet = self;
    struct error error;

    link_tty_stop(&outlet->tty);
    timer_free(outlet->settle);
    watch_stop(outlet->watch);
    outlet->watch = NULL;
    if (!renew(outlet, &error))
        log_warning("host %s: %s", outlet->host->name, error.text);
}

const struct link_kind link_pty_kind = {
    .open = open_outlet,
    .close = close_outlet,
    .write = link_tty_write,
    .is_busy = link_tty_is_busy,
    .attention = link_tty_attention,
    .pause = link_tty_pause,
    .echo = link_tty_echo,
    .resize = link_tty_resize,
};
