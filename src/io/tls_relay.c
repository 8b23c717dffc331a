#include "io/tls_relay.h"

#include <event2/buffer.h>
#include <event2/bufferevent.h>
#include <event2/bufferevent_ssl.h>
#include <event2/event.h>
#include <openssl/err.h>
#include <openssl/ssl.h>
#include <poll.h>
#include <stdlib.h>
#include <sys/socket.h>

#include "io/loop.h"
#include "io/stream.h"
#include "util/alloc.h"

#define CHECK_INTERVAL SECOND
#define FINISH_TIME (10 * SECOND)

/* Neither side is read while the other has not taken what it last said. */
struct tls_relay {
    LIST_ENTRY(tls_relay) link;
    struct bufferevent *secure;
    struct stream *plain;
    struct timer *check; /* a side that is not read cannot say that it has gone */
    usec give_up_at;
    bool caller_done; /* it will say no more */
    bool caller_lost; /* nor hear */
    bool service_done;
};

int tls_relay_unwrap(struct bufferevent *secure)
{
    SSL *ssl = bufferevent_openssl_get_ssl(secure);
    const int fd = SSL_get_fd(ssl);

    bufferevent_disable(secure, EV_READ | EV_WRITE);
    bufferevent_free(secure);
    SSL_free(ssl);
    ERR_clear_error();
    return fd;
}

static size_t unsent(const struct tls_relay *relay)
{
    return evbuffer_get_length(bufferevent_get_output(relay->secure));
}

static void close_relay(struct tls_relay *relay)
{
    if (!relay->caller_lost && unsent(relay) == 0)
        SSL_shutdown(bufferevent_openssl_get_ssl(relay->secure));
    stream_finish(stream_open(tls_relay_unwrap(relay->secure), NULL, NULL));
    stream_close(relay->plain);
    timer_free(relay->check);
    LIST_REMOVE(relay, link);
    free(relay);
}

/* Every event ends here, to decide who is read next. It may free the relay. */
static void settle(struct tls_relay *relay)
{
    const bool caller_behind = !relay->caller_lost && unsent(relay) > 0;
    const bool service_behind = stream_backlog(relay->plain) > 0;

    if ((relay->service_done && !caller_behind) || loop_now() >= relay->give_up_at) {
        close_relay(relay);
        return;
    }
    stream_pause(relay->plain, caller_behind);
    if (service_behind || relay->caller_done)
        bufferevent_disable(relay->secure, EV_READ);
    else
        bufferevent_enable(relay->secure, EV_READ);
    /* Output for a lost caller is refused, so that it stays unread in its session. */
    if (relay->caller_lost)
        shutdown(stream_fd(relay->plain), SHUT_RD);
    if (relay->caller_done && !service_behind)
        shutdown(stream_fd(relay->plain), SHUT_WR);
    if ((caller_behind || service_behind) && !timer_is_set(relay->check))
        timer_after(relay->check, CHECK_INTERVAL);
}

static bool shows(int fd, short events)
{
    struct pollfd probe = {.fd = fd, .events = events};

    return poll(&probe, 1, 0) > 0;
}

static void on_check(void *context)
{
    struct tls_relay *relay = context;

    if (shows(bufferevent_getfd(relay->secure), POLLHUP) ||
        shows(stream_fd(relay->plain), POLLRDHUP))
        relay->give_up_at = usec_earlier(relay->give_up_at, loop_now() + FINISH_TIME);
    settle(relay);
}

static void on_secure_ready(struct bufferevent *secure, void *context)
{
    struct tls_relay *relay = context;
    struct evbuffer *input = bufferevent_get_input(secure);
    const size_t length = evbuffer_get_length(input);

    stream_write(relay->plain, evbuffer_pullup(input, -1), length);
    evbuffer_drain(input, length);
    settle(relay);
}

static void on_secure_ended(struct bufferevent *secure, short what, void *context)
{
    struct tls_relay *relay = context;

    relay->caller_done = true;
    if ((what & (BEV_EVENT_ERROR | BEV_EVENT_WRITING)) != 0)
        relay->caller_lost = true;
    else if (!relay->caller_lost)
        bufferevent_enable(secure, EV_WRITE);
    on_secure_ready(secure, relay);
}

static void send_to_caller(void *context, const uint8_t *bytes, size_t length)
{
    struct tls_relay *relay = context;

    if (!relay->caller_lost)
        bufferevent_write(relay->secure, bytes, length);
}

static void on_plain_received(void *context, const uint8_t *bytes, size_t length)
{
    send_to_caller(context, bytes, length);
    settle(context);
}

static void on_plain_drained(void *context)
{
    settle(context);
}

static void on_plain_ended(void *context, int error)
{
    struct tls_relay *relay = context;

    (void)error;
    stream_read_rest(relay->plain, send_to_caller, relay);
    relay->service_done = true;
    settle(relay);
}

void tls_relay_open(struct tls_relays *relays, struct bufferevent *secure, int plain)
{
    static const struct stream_handler handler = {on_plain_received, on_plain_drained,
                                                  on_plain_ended};
    /* Unread input is safer in its session than in the kernel. */
    const int send_buffer = 32 * 1024;
    struct tls_relay *relay = xcalloc(1, sizeof *relay);

    setsockopt(bufferevent_getfd(secure), SOL_SOCKET, SO_SNDBUF, &send_buffer,
               sizeof send_buffer);
    relay->secure = secure;
    relay->plain = stream_open(plain, &handler, relay);
    relay->check = timer_new(on_check, relay);
    relay->give_up_at = NEVER;
    LIST_INSERT_HEAD(relays, relay, link);
    bufferevent_setcb(secure, on_secure_ready, on_secure_ready, on_secure_ended, relay);
    bufferevent_enable(secure, EV_READ | EV_WRITE);
}

static void send_at_once(struct tls_relay *relay)
{
    struct evbuffer *output = bufferevent_get_output(relay->secure);
    size_t sent;

    while (unsent(relay) > 0 &&
           SSL_write_ex(bufferevent_openssl_get_ssl(relay->secure),
                        evbuffer_pullup(output, -1), unsent(relay), &sent) == 1 &&
           evbuffer_drain(output, sent) == 0)
        continue;
}

void tls_relays_close(struct tls_relays *relays)
{
    for (struct tls_relay *relay = LIST_FIRST(relays), *next; relay != NULL;
         relay = next) {
        next = LIST_NEXT(relay, link);
        stream_read_rest(relay->plain, send_to_caller, relay);
        if (!relay->caller_lost)
            send_at_once(relay);
        close_relay(relay);
    }
}
