#include <errno.h>
#include <sys/socket.h>
#include <unistd.h>

#include "io/loop.h"
#include "io/stream.h"
#include "support/test.h"

struct end {
    struct stream *stream;
    size_t received;
    bool ended;
    int error;
};

static void received(void *context, const uint8_t *bytes, size_t length)
{
    (void)bytes;
    ((struct end *)context)->received += length;
}

static void ended(void *context, int error)
{
    ((struct end *)context)->ended = true;
    ((struct end *)context)->error = error;
}

static void connect_ends(struct end *a, struct end *b)
{
    static const struct stream_handler handler = {received, NULL, ended};
    int fds[2];

    loop_init();
    ck_assert_int_eq(socketpair(AF_UNIX, SOCK_STREAM, 0, fds), 0);
    *a = (struct end){.stream = stream_open(fds[0], &handler, a)};
    *b = (struct end){.stream = stream_open(fds[1], &handler, b)};
}

TEST(finishing_delivers_the_whole_backlog)
{
    static const uint8_t bytes[2000000];
    struct end a;
    struct end b;

    connect_ends(&a, &b);
    stream_write(a.stream, bytes, sizeof bytes);
    ck_assert_uint_gt(stream_backlog(a.stream), 0);
    stream_finish(a.stream);
    while (!b.ended)
        loop_run_once();
    ck_assert_uint_eq(b.received, sizeof bytes);
    stream_close(b.stream);
    streams_abandon();
}

TEST(a_failed_write_is_reported_from_the_loop)
{
    struct end a;
    struct end b;

    connect_ends(&a, &b);
    stream_pause(a.stream, true);
    stream_close(b.stream);
    stream_write(a.stream, "x", 1);
    ck_assert(!a.ended);
    loop_run_once();
    ck_assert_int_eq(a.error, EPIPE);
    stream_close(a.stream);
}
