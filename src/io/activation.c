#include "io/activation.h"

#include <event2/event.h>
#include <fcntl.h>
#include <string.h>

#include "io/log.h"
#include "io/loop.h"
#include "io/systemd.h"
#include "util/alloc.h"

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
