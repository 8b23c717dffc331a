#include "fepctl/link.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/un.h>
#include <unistd.h>

#include "util/alloc.h"
#include "util/buffer.h"
#include "util/setting.h"
#include "util/usec.h"

/* Of the latest link, for asking again whether fepd is alive. */
static const char *socket_path;
static usec timeout;

static bool read_timeout(struct error *error)
{
    static const struct setting table[] = {
        {"FEPD_PATIENCE", SETTING_DURATION, .least = MILLISECOND, .most = DAY},
        {0},
    };
    const char *text = getenv(table->key);

    timeout = 5 * SECOND;
    return text == NULL || *text == '\0' ||
           settings_set(table, &timeout, table->key, text, error);
}

static bool limit_waits(int fd)
{
    const struct timeval limit = {(time_t)(timeout / SECOND),
                                  (suseconds_t)(timeout % SECOND)};

    return setsockopt(fd, SOL_SOCKET, SO_RCVTIMEO, &limit, sizeof limit) == 0 &&
           setsockopt(fd, SOL_SOCKET, SO_SNDTIMEO, &limit, sizeof limit) == 0;
}

static const char *advice(int failure)
{
    switch (failure) {
    case ENOENT:
        return "; is fepd running? If its socket is elsewhere, give -s SOCKET";
    case ECONNREFUSED:
        return "; fepd is not running, or that is not its socket";
    case EACCES:
    case EPERM:
        return "; only root and fepd's own user and group may use it";
    case EAGAIN:
        return "; fepd accepts no connections, and may be stopped or hung";
    default:
        return "";
    }
}

static int connect_to(const char *path, struct error *error)
{
    struct sockaddr_un address = {.sun_family = AF_UNIX};
    const size_t length = strlen(path);

    if (length == 0 || length >= sizeof address.sun_path) {
        error_set(error, "a socket's path must have from 1 to %zu bytes: \"%s\"",
                  sizeof address.sun_path - 1, path);
        return -1;
    }
    memcpy(address.sun_path, path, length);

    const int fd = socket(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0);
    if (fd >= 0 && limit_waits(fd) &&
        connect(fd, (struct sockaddr *)&address, sizeof address) == 0)
        return fd;
    const int failure = errno;
    error_set(error, "cannot reach fepd at %s: %s%s", path, strerror(failure),
              advice(failure));
    if (fd >= 0)
        close(fd);
    errno = failure;
    return -1;
}

/* An answer may rightly take hours. So after a silence, what counts is whether fepd
 * still answers anything at all. One that is stopping has closed its socket. */
static bool is_alive(struct error *error)
{
    static const char ping[] = "{\"command\":\"ping\"}\n";
    const int fd = connect_to(socket_path, error);
    char byte;

    if (fd < 0)
        return errno != EAGAIN;
    send(fd, ping, strlen(ping), MSG_NOSIGNAL);
    const bool silent = recv(fd, &byte, 1, 0) < 0 && errno == EAGAIN;
    close(fd);
    return !silent || error_set(error,
                                "fepd does not answer at %s: it is stopped or hung, "
                                "and may still carry out the request later",
                                socket_path);
}

static bool was_cut_short(void)
{
    return errno == EAGAIN || errno == EINTR;
}

/* If fepd stops listening, its reply or the lack of one tells more than errno. */
static bool send_request(int fd, const json_t *request, struct error *error)
{
    char *line = xcheck(json_dumps(request, JSON_COMPACT));
    const size_t length = strlen(line) + 1;
    bool alive = true;

    line[length - 1] = '\n';
    for (size_t at = 0; alive && at < length;) {
        const ssize_t sent = send(fd, line + at, length - at, MSG_NOSIGNAL);

        if (sent >= 0)
            at += (size_t)sent;
        else if (was_cut_short())
            alive = is_alive(error);
        else
            break;
    }
    free(line);
    return alive;
}

FILE *link_ask(const char *path, const json_t *request, struct error *error)
{
    const int fd = read_timeout(error) ? connect_to(path, error) : -1;

    socket_path = path;
    if (fd < 0)
        return NULL;
    if (send_request(fd, request, error))
        return xcheck(fdopen(fd, "r"));
    close(fd);
    return NULL;
}

bool link_await_file(FILE *link, int *fd, struct error *error)
{
    _Alignas(struct cmsghdr) char room[CMSG_SPACE(sizeof *fd)] = {0};
    char byte;
    struct msghdr message = {.msg_iov = &(struct iovec){&byte, 1},
                             .msg_iovlen = 1,
                             .msg_control = room,
                             .msg_controllen = sizeof room};

    while (recvmsg(fileno(link), &message, MSG_PEEK) < 0 && was_cut_short())
        if (!is_alive(error))
            return false;

    const struct cmsghdr *header = CMSG_FIRSTHDR(&message);
    *fd = -1;
    if (header != NULL && header->cmsg_type == SCM_RIGHTS)
        memcpy(fd, CMSG_DATA(header), sizeof *fd);
    return true;
}

static bool check_reply(const json_t *reply, struct error *error)
{
    const char *refusal = json_string_value(json_object_get(reply, "error"));

    if (refusal != NULL)
        return error_set(error, "%s", refusal);
    return json_is_object(json_object_get(reply, "part")) ||
           json_is_object(json_object_get(reply, "result")) ||
           error_set(error, "the reply makes no sense; is that fepd's control socket?");
}

static bool read_line(FILE *link, struct buffer *line, struct error *error)
{
    for (int byte; (byte = getc_unlocked(link)) != '\n';) {
        if (byte != EOF) {
            buffer_add_byte(line, (uint8_t)byte);
            continue;
        }
        if (feof(link) || !was_cut_short())
            return error_set(
                error, "fepd closed the connection before it had finished answering");
        if (!is_alive(error))
            return false;
        clearerr(link);
    }
    return true;
}

json_t *link_reply(FILE *link, struct error *error)
{
    struct buffer line = {0};
    const bool whole = read_line(link, &line, error);
    json_t *reply =
        whole ? json_loadb(buffer_text(&line), line.length, JSON_ALLOW_NUL, NULL)
              : NULL;

    buffer_free(&line);
    if (whole && check_reply(reply, error))
        return reply;
    json_decref(reply);
    return NULL;
}
