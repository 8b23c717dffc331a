/* A device named by its path: a pty that exists, or a serial port. */
#include <errno.h>
#include <limits.h>
#include <linux/major.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <sys/sysmacros.h>
#include <unistd.h>

#include "transport/medium.h"
#include "transport/serial.h"
#include "transport/tty.h"
#include "util/alloc.h"

struct port {
    struct transport *transport;
    const char *path;
    struct serial *serial;
};

static bool is_pty(int fd)
{
    struct stat status;

    return fstat(fd, &status) == 0 && major(status.st_rdev) >= UNIX98_PTY_SLAVE_MAJOR &&
           major(status.st_rdev) < UNIX98_PTY_SLAVE_MAJOR + UNIX98_PTY_MAJOR_COUNT;
}

static bool set_up(const struct port *port, int fd, const char *path,
                   struct error *error)
{
    if (!isatty(fd))
        return error_set(error, "it is not a serial port or a pty");
    if (flock(fd, LOCK_EX | LOCK_NB) != 0)
        return error_set(error, "another program has it locked");
    if (is_pty(fd))
        return tty_make_raw(fd) || error_set(error, "%s", strerror(errno));

    /* libserialport changes modes as it opens, hence the trial of the lock above.
     * Newer versions take the lock themselves, so it moves to their descriptor. */
    flock(fd, LOCK_UN);
    return serial_open(port->serial, path, error);
}

static int open_port(const struct port *port, struct error *error)
{
    char path[PATH_MAX];
    const int fd = realpath(port->path, path) == NULL ? -1 : tty_open(path);

    if (fd < 0) {
        error_set(error, "%s", strerror(errno));
    } else if (!set_up(port, fd, path, error)) {
        close(fd);
        return -1;
    }
    return fd;
}

static void attempt(void *self)
{
    const struct port *port = self;
    struct error error;
    const int fd = open_port(port, &error);

    if (fd < 0) {
        error_set(&error, "cannot open %s: %s", port->path, error.text);
        transport_failed(port->transport, error.text);
    } else if (is_pty(fd)) {
        transport_connected(port->transport, fd, NULL, NULL);
    } else {
        transport_connected(port->transport, fd, &serial_signalling, port->serial);
    }
}

static void release(void *self, bool hung_up)
{
    const struct port *port = self;

    (void)hung_up;
    serial_close(port->serial);
}

static void *create(struct transport *transport, const struct device *device,
                    const struct framing *framing)
{
    struct port *port = xcalloc(1, sizeof *port);

    *port = (struct port){transport, device->path,
                          serial_new(transport, framing, device->modem.rts_cts)};
    return port;
}

static void destroy(void *self)
{
    struct port *port = self;

    serial_free(port->serial);
    free(port);
}

const struct medium path_medium = {
    .create = create,
    .attempt = attempt,
    .release = release,
    .destroy = destroy,
};
