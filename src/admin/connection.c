#include "admin/connection.h"

#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>

#include "io/log.h"
#include "io/loop.h"
#include "io/stream.h"
#include "util/alloc.h"

enum {
    CONNECTION_LIMIT = 512,
    /* Room for the longest message, with every byte of it spelt \u0000. */
    REQUEST_LIMIT = 6 * SESSION_OUTPUT_LIMIT + 4096,
    BACKLOG_LIMIT = 1024 * 1024,
};

struct connection {
    LIST_ENTRY(connection) link;
    struct connections *all;
    struct stream *stream;
    uid_t user;
    struct timer *timer; /* requests and feeds run only from here */

    struct buffer input;
    size_t searched; /* so many bytes of it hold no line end */
    bool input_ended;

    struct request *request;
    const struct feed *feed;
    void *feed_state;
    bool following; /* the feed goes by the clock, and not by the client */
};

static void stop_feed(struct connection *connection)
{
    connection->feed->release(connection->feed_state);
    connection->feed = NULL;
    connection->following = false;
}

/* A request that waits for the store lives on, to be ended by its command. */
static void hang_up(struct connection *connection, void (*end)(struct stream *))
{
    if (connection->feed != NULL) {
        stop_feed(connection);
        request_free(connection->request);
    } else if (connection->request != NULL) {
        connection->request->connection = NULL;
        if (connection->request->abandon != NULL)
            connection->request->abandon(connection->request->context);
    }
    LIST_REMOVE(connection, link);
    connection->all->count--;
    end(connection->stream);
    timer_free(connection->timer);
    buffer_free(&connection->input);
    free(connection);
}

static void dismiss(struct connection *connection, const char *reason)
{
    log_warning("dropped a control client: %s", reason);
    control_connection_send(connection, "error", json_string(reason));
    hang_up(connection, stream_finish);
}

void control_connection_send(struct connection *connection, const char *kind,
                             json_t *content)
{
    json_t *reply = xcheck(json_pack("{so}", kind, content));
    char *line = xcheck(json_dumps(reply, JSON_COMPACT));
    const size_t length = strlen(line);

    line[length] = '\n';
    stream_write(connection->stream, line, length + 1);
    free(line);
    json_decref(reply);
}

/* This overtakes nothing, since a request is served only when there is no backlog. */
bool connection_pass(struct connection *connection, int fd)
{
    _Alignas(struct cmsghdr) char room[CMSG_SPACE(sizeof fd)] = {0};
    char space = ' ';
    const struct msghdr message = {.msg_iov = &(struct iovec){&space, 1},
                                   .msg_iovlen = 1,
                                   .msg_control = room,
                                   .msg_controllen = sizeof room};
    struct cmsghdr *header = CMSG_FIRSTHDR(&message);

    *header = (struct cmsghdr){.cmsg_len = CMSG_LEN(sizeof fd),
                               .cmsg_level = SOL_SOCKET,
                               .cmsg_type = SCM_RIGHTS};
    memcpy(CMSG_DATA(header), &fd, sizeof fd);
    return sendmsg(stream_fd(connection->stream), &message, MSG_NOSIGNAL) == 1;
}

/* Not timer_soon: a long reply must let the lines have their turn. */
static void wake(struct connection *connection)
{
    timer_after(connection->timer, 0);
}

void connection_feed(struct connection *connection, const struct feed *feed,
                     void *state)
{
    connection->feed = feed;
    connection->feed_state = state;
    wake(connection);
}

void connection_end_request(struct connection *connection)
{
    connection->request = NULL;
    wake(connection);
}

static void run_feed(struct connection *connection)
{
    const usec delay =
        connection->feed->turn(connection->request, connection->feed_state);

    if (delay == NEVER) {
        if (connection->feed->conclude != NULL)
            connection->feed->conclude(connection->request, connection->feed_state);
        else
            request_answer(connection->request, json_object());
        stop_feed(connection);
    } else {
        connection->following = delay > 0;
        timer_after(connection->timer, delay);
    }
}

static void follow(struct connection *connection)
{
    if (connection->input_ended)
        hang_up(connection, stream_finish);
    else if (stream_backlog(connection->stream) > BACKLOG_LIMIT)
        dismiss(connection, "the output was not being read");
    else
        run_feed(connection);
}

static void serve(struct connection *connection, size_t length)
{
    struct request *request = xcalloc(1, sizeof *request);
    json_error_t error;

    request->plant = connection->all->plant;
    request->board = connection->all->board;
    request->clients = connection->all->clients;
    request->user = connection->user;
    request->connection = connection;
    request->arguments =
        json_loadb(buffer_text(&connection->input), length, JSON_ALLOW_NUL, &error);
    buffer_consume(&connection->input, length);
    if (connection->input.length == 0)
        buffer_free(&connection->input);
    connection->searched = 0;
    connection->request = request;
    /* A request that waits for ever must learn of an end that came before its turn. */
    if (connection->input_ended)
        wake(connection);
    if (request->arguments == NULL)
        request_refuse(request, "the request is not JSON: %s", error.text);
    else
        connection->all->serve(request);
}

static void take_request(struct connection *connection)
{
    const char *text = buffer_text(&connection->input);
    const size_t length = connection->input.length;
    const char *end =
        memchr(text + connection->searched, '\n', length - connection->searched);

    connection->searched = length;
    if (end != NULL)
        serve(connection, (size_t)(end - text) + 1);
    else if (length > REQUEST_LIMIT)
        dismiss(connection, "the request is too long");
    else if (!connection->input_ended)
        stream_pause(connection->stream, false);
    else if (length > 0)
        serve(connection, length);
    else
        hang_up(connection, stream_close);
}

static void advance(void *context)
{
    struct connection *connection = context;

    if (connection->following)
        follow(connection);
    else if (stream_backlog(connection->stream) > 0)
        return;
    else if (connection->feed != NULL)
        run_feed(connection);
    else if (connection->request == NULL)
        take_request(connection);
    else if (connection->input_ended && connection->request->abandon != NULL)
        hang_up(connection, stream_close);
}

static void drained(void *context)
{
    struct connection *connection = context;

    if (!connection->following)
        wake(connection);
}

static void received(void *context, const uint8_t *bytes, size_t length)
{
    struct connection *connection = context;

    /* A follow never ends, so no later request could be served. */
    if (connection->following)
        return;
    buffer_add(&connection->input, bytes, length);
    stream_pause(connection->stream, connection->input.length > REQUEST_LIMIT);
    wake(connection);
}

/* A client that has only finished writing still gets its answers. */
static void ended(void *context, int error)
{
    struct connection *connection = context;

    if (error != 0) {
        hang_up(connection, stream_close);
        return;
    }
    connection->input_ended = true;
    wake(connection);
}

static uid_t user_of(int fd)
{
    struct ucred peer;
    socklen_t size = sizeof peer;

    return getsockopt(fd, SOL_SOCKET, SO_PEERCRED, &peer, &size) == 0 ? peer.uid
                                                                      : (uid_t)-1;
}

void connections_add(struct connections *all, int fd)
{
    static const struct stream_handler handler = {received, drained, ended};
    struct connection *connection = xcalloc(1, sizeof *connection);

    connection->all = all;
    connection->user = user_of(fd);
    connection->stream = stream_open(fd, &handler, connection);
    connection->timer = timer_new(advance, connection);
    LIST_INSERT_HEAD(&all->list, connection, link);
    if (++all->count > CONNECTION_LIMIT)
        dismiss(connection, "too many control connections are open");
}

void connections_close(struct connections *all)
{
    for (struct connection *connection = LIST_FIRST(&all->list), *next;
         connection != NULL; connection = next) {
        next = LIST_NEXT(connection, link);
        hang_up(connection, stream_close);
    }
}
