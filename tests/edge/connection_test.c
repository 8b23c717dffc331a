#include <sys/socket.h>
#include <unistd.h>

#include "io/loop.h"
#include "io/stream.h"
#include "support/test.h"
#include "telnet/connection.h"

static struct connection *connection;
static int caller;
static const char *fault;
static size_t last_keys;
static char plenty[1024 * 1024];

static void on_ready(void *context)
{
    (void)context;
    connection_send(connection, "", 0);
}

static void on_signalled(void *context, bool is_break)
{
    (void)context;
    (void)is_break;
}

static void on_ended(void *context, const char *cause)
{
    (void)context;
    fault = cause;
    last_keys = connection_keys(connection)->length;
    connection_close(connection);
    connection = NULL;
}

static void start(usec patience)
{
    static const struct connection_handler handler = {on_ready, on_ready, on_ready,
                                                      on_signalled, on_ended};
    int fds[2];

    loop_init();
    memset(plenty, 'x', sizeof plenty);
    ck_assert_int_eq(socketpair(AF_UNIX, SOCK_STREAM, 0, fds), 0);
    caller = fds[1];
    connection = connection_open(fds[0], patience, &handler, NULL);
}

static void run_to_the_end(void)
{
    while (connection != NULL)
        loop_run_once();
    streams_abandon();
}

static void send_until_held_back(void)
{
    ck_assert_int_eq(write(caller, plenty, 100000), 100000);
    while (connection_keys(connection)->length < CONNECTION_READ_AHEAD)
        loop_run_once();
}

TEST(a_caller_that_is_stuck_is_ended)
{
    start(MILLISECOND);
    connection_send(connection, plenty, sizeof plenty);
    ck_assert(connection_is_busy(connection));
    run_to_the_end();
    assert_contains(fault, "stopped reading");
}

TEST(a_caller_that_falls_behind_is_ended)
{
    start(HOUR);
    connection_limit_backlog(connection, 1000);
    connection_send(connection, plenty, sizeof plenty);
    run_to_the_end();
    assert_contains(fault, "behind");
}

TEST(a_held_caller_that_hangs_up_is_noticed_and_loses_nothing)
{
    start(HOUR);
    send_until_held_back();
    shutdown(caller, SHUT_WR);
    run_to_the_end();
    ck_assert_ptr_null(fault);
    ck_assert_uint_eq(last_keys, 100000);
}

TEST(discarding_lasts_until_the_caller_pauses)
{
    start(HOUR);
    ck_assert(!connection_discard(connection));
    send_until_held_back();
    ck_assert(connection_discard(connection));
    connection_wake(connection);
    while (connection_is_discarding(connection))
        loop_run_once();
    ck_assert_int_eq(write(caller, "new", 3), 3);
    shutdown(caller, SHUT_WR);
    run_to_the_end();
    ck_assert_uint_eq(last_keys, 3);
}
