#include "fepctl/link.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/un.h>
#include <unistd.h>

#include "util/alloc.h"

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
    if (fd >= 0 && connect(fd, (struct sockaddr *)&address, sizeof address) == 0)
        return fd;
    const int failure = errno;
    error_set(error, "cannot reach fepd at %s: %s%s", path, strerror(failure),
              advice(failure));
    if (fd >= 0)
        close(fd);
    return -1;
}

/* If fepd stops listening, its reply or the lack of one tells more than errno. */
static void send_request(int fd, const json_t *request)
{
    char *line = xcheck(json_dumps(request, JSON_COMPACT));
    const size_t length = strlen(line) + 1;

    line[length - 1] = '\n';
    for (size_t at = 0; at < length;) {
        const ssize_t sent = send(fd, line + at, length - at, MSG_NOSIGNAL);

        if (sent < 0)
            break;
        at += (size_t)sent;
    }
    free(line);
}

FILE *link_ask(const char *path, const json_t *request, struct error *error)
{
    const int fd = connect_to(path, error);

    if (fd < 0)
        return NULL;
    send_request(fd, request);
    return xcheck(fdopen(fd, "r"));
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

json_t *link_reply(FILE *link, struct error *error)
{
    char *line = NULL;
    size_t size = 0;
    const ssize_t length = getline(&line, &size, link);
    const bool whole = length > 0 && line[length - 1] == '\n';
    json_t *reply =
        whole ? json_loadb(line, (size_t)length, JSON_ALLOW_NUL, NULL) : NULL;

    free(line);
    if (!whole)
        error_set(error, "fepd closed the connection before it had finished answering");
    else if (check_reply(reply, error))
        return reply;
    json_decref(reply);
    return NULL;
}
