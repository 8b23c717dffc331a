#include "io/systemd.h"

#include <event2/event.h>
#include <fcntl.h>
#include <inttypes.h>
#include <stdio.h>
#include <string.h>

#include "io/log.h"
#include "io/loop.h"
#include "util/alloc.h"

/* libsystemd; or, in a build without it, what it does when systemd is not there. */
#ifdef HAVE_SYSTEMD
#include <systemd/sd-daemon.h>
#else
#define SD_LISTEN_FDS_START 3

static inline int sd_notify(int unset_environment, const char *state)
{
    (void)unset_environment;
    (void)state;
    return 0;
}

static inline int sd_watchdog_enabled(int unset_environment, uint64_t *limit)
{
    (void)unset_environment;
    *limit = 0;
    return 0;
}

static inline int sd_listen_fds(int unset_environment)
{
    (void)unset_environment;
    return 0;
}
#endif

enum {
    NAME_SIZE = 64
};

struct passed {
    int fd;
    char name[NAME_SIZE]; /* empty unless it listens for TCP */
    bool used;
};

static struct passed *passed;
static size_t passed_count;

static void name_socket(struct passed *socket)
{
    struct address address = {.length = sizeof address.storage};
    struct sockaddr *own = (struct sockaddr *)&address.storage;
    int listening = 0;
    socklen_t size = sizeof listening;

    getsockopt(socket->fd, SOL_SOCKET, SO_ACCEPTCONN, &listening, &size);
    if (listening && getsockname(socket->fd, own, &address.length) == 0 &&
        (own->sa_family == AF_INET || own->sa_family == AF_INET6))
        address_name(&address, socket->name, sizeof socket->name);
}

/* Only the first call finds any: libsystemd takes them out of the environment, and
 * marks them close-on-exec. */
static void collect(void)
{
    const int count = sd_listen_fds(1);

    if (count <= 0)
        return;
    passed_count = (size_t)count;
    passed = xcalloc(passed_count, sizeof *passed);
    for (int i = 0; i < count; i++) {
        passed[i].fd = SD_LISTEN_FDS_START + i;
        name_socket(&passed[i]);
    }
}

int activation_socket(const struct address *address)
{
    char name[NAME_SIZE];

    collect();
    address_name(address, name, sizeof name);
    for (size_t i = 0; i < passed_count; i++) {
        const int fd = passed[i].fd;

        if (strcmp(passed[i].name, name) == 0) {
            passed[i].used = true;
            fcntl(fd, F_SETFL, fcntl(fd, F_GETFL) | O_NONBLOCK);
            return fcntl(fd, F_DUPFD_CLOEXEC, 0);
        }
    }
    return -1;
}

static void report(evutil_socket_t fd, short what, void *context)
{
    (void)fd;
    (void)what;
    (void)context;
    for (size_t i = 0; i < passed_count; i++) {
        if (passed[i].name[0] == '\0')
            log_warning("systemd passed a socket that is not a TCP listener");
        else if (!passed[i].used)
            log_warning("systemd passed a socket for %s, where nothing listens; "
                        "its callers get no answer",
                        passed[i].name);
    }
}

void activation_report_unused(void)
{
    /* Lines open their devices in the loop's first rounds. */
    static const struct timeval delay = {.tv_usec = 100 * MILLISECOND};

    collect();
    if (passed_count > 0)
        event_base_once(loop_base(), -1, EV_TIMEOUT, report, NULL, &delay);
}

static struct timer *watchdog;
static uint64_t watchdog_limit;
static enum {
    STARTING,
    RUNNING,
    STOPPING
} phase;

static void feed_watchdog(void *context)
{
    (void)context;
    sd_notify(0, "WATCHDOG=1");
    timer_after(watchdog, (usec)(watchdog_limit / 2));
}

void notify_ready(void)
{
    if (phase == STOPPING)
        return;
    sd_notify(0, "READY=1");
    if (phase == STARTING && sd_watchdog_enabled(0, &watchdog_limit) > 0) {
        watchdog = timer_new(feed_watchdog, NULL);
        timer_soon(watchdog);
    }
    phase = RUNNING;
}

void notify_reloading(void)
{
    char state[64];

    if (phase != RUNNING)
        return;
    snprintf(state, sizeof state, "RELOADING=1\nMONOTONIC_USEC=%" PRId64, loop_now());
    sd_notify(0, state);
}

void notify_stopping(void)
{
    if (phase == RUNNING)
        sd_notify(0, "STOPPING=1");
    phase = STOPPING;
    timer_free(watchdog);
    watchdog = NULL;
}
