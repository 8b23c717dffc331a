#include "transport/watch.h"

#include <errno.h>
#include <event2/event.h>
#include <stdlib.h>
#include <string.h>
#include <sys/inotify.h>
#include <sys/queue.h>
#include <unistd.h>

#include "io/loop.h"
#include "util/alloc.h"

struct watch {
    int id;
    watch_handler *handler;
    void *context;
    LIST_ENTRY(watch) link;
};

static LIST_HEAD(, watch) watches;
static struct event *inotify;

/* After an overflow anything may have happened; a close makes each owner look. */
static void dispatch(const struct inotify_event *event)
{
    for (const struct watch *watch = LIST_FIRST(&watches); watch != NULL;
         watch = LIST_NEXT(watch, link))
        if (watch->id == event->wd || (event->mask & IN_Q_OVERFLOW) != 0)
            watch->handler(watch->context, (event->mask & IN_OPEN) != 0);
}

static void on_readable(evutil_socket_t fd, short what, void *context)
{
    char bytes[4096];
    const ssize_t length = read(fd, bytes, sizeof bytes);
    struct inotify_event event;

    (void)what;
    (void)context;
    for (ssize_t at = 0; at < length; at += (ssize_t)(sizeof event + event.len)) {
        memcpy(&event, bytes + at, sizeof event);
        dispatch(&event);
    }
}

static bool open_inotify(void)
{
    const int fd = inotify_init1(IN_NONBLOCK | IN_CLOEXEC);

    if (fd < 0)
        return false;
    inotify =
        xcheck(event_new(loop_base(), fd, EV_READ | EV_PERSIST, on_readable, NULL));
    event_add(inotify, NULL);
    return true;
}

static void close_inotify_if_unused(void)
{
    const int fd = event_get_fd(inotify);
    const int cause = errno;

    if (!LIST_EMPTY(&watches))
        return;
    event_free(inotify);
    inotify = NULL;
    close(fd);
    errno = cause;
}

struct watch *watch_start(const char *path, watch_handler *handler, void *context)
{
    if (inotify == NULL && !open_inotify())
        return NULL;

    const int id = inotify_add_watch(event_get_fd(inotify), path, IN_OPEN | IN_CLOSE);
    if (id < 0) {
        close_inotify_if_unused();
        return NULL;
    }
    struct watch *watch = xcalloc(1, sizeof *watch);
    *watch = (struct watch){.id = id, .handler = handler, .context = context};
    LIST_INSERT_HEAD(&watches, watch, link);
    return watch;
}

void watch_stop(struct watch *watch)
{
    if (watch == NULL)
        return;
    inotify_rm_watch(event_get_fd(inotify), watch->id);
    LIST_REMOVE(watch, link);
    free(watch);
    close_inotify_if_unused();
}
