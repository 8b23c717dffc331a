#include <stdlib.h>
#include <sys/socket.h>
#include <unistd.h>

#include "admin/conversation.h"
#include "io/loop.h"
#include "support/test.h"

static struct conversations all;
static struct request *pending;
static int client;
static usec delay;
static int turns;
static bool released;

static void hold(struct request *request)
{
    pending = request;
}

static usec send_a_page(struct request *request, void *state)
{
    static const char page[4096];

    (void)state;
    request_send_part(request, json_stringn(page, sizeof page));
    turns++;
    return delay;
}

static void release(void *state)
{
    (void)state;
    released = true;
}

static const struct feed endless = {.turn = send_a_page, .release = release};

static void ask(void)
{
    int fds[2];

    loop_init();
    ck_assert_int_eq(socketpair(AF_UNIX, SOCK_STREAM, 0, fds), 0);
    all.serve = hold;
    conversations_add(&all, fds[0]);
    client = fds[1];
    ck_assert_int_eq(write(client, "{}\n", 3), 3);
    while (pending == NULL)
        loop_run_once();
}

static void await_hang_up(void)
{
    while (all.count > 0)
        loop_run_once();
}

TEST(an_answer_to_a_client_that_has_gone_ends_the_conversation)
{
    ask();
    close(client);
    loop_run_once();
    request_answer(pending, json_object());
    await_hang_up();
    ck_assert(LIST_EMPTY(&all.list));
}

TEST(a_request_outlives_its_conversation)
{
    ask();
    conversations_close(&all);
    request_feed(pending, &endless, NULL);
    ck_assert(released && turns == 0);
}

TEST(a_follower_that_does_not_read_is_dropped)
{
    ask();
    delay = 1;
    request_feed(pending, &endless, NULL);
    await_hang_up();
    ck_assert(released);
    ck_assert_int_lt(turns, 100);
}

TEST(a_follow_ends_when_its_client_leaves)
{
    ask();
    delay = DAY;
    request_feed(pending, &endless, NULL);
    while (turns == 0)
        loop_run_once();
    shutdown(client, SHUT_WR);
    await_hang_up();
    ck_assert(released && turns == 1);
}

TEST(a_listing_waits_for_a_slow_reader)
{
    static char bytes[65536];
    struct timer *timer;

    ask();
    request_feed(pending, &endless, NULL);
    timer = timer_new(free, NULL);
    for (int round = 0; round < 1000; round++) {
        timer_soon(timer);
        loop_run_once();
    }
    const int stalled = turns;
    ck_assert(stalled < 100 && all.count == 1);
    while (turns == stalled) {
        recv(client, bytes, sizeof bytes, MSG_DONTWAIT);
        timer_soon(timer);
        loop_run_once();
    }
    timer_free(timer);
    conversations_close(&all);
    ck_assert(released);
}
