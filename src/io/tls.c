#include "io/tls.h"

#include <errno.h>
#include <event2/buffer.h>
#include <event2/bufferevent.h>
#include <event2/bufferevent_ssl.h>
#include <event2/event.h>
#include <openssl/err.h>
#include <openssl/ssl.h>
#include <poll.h>
#include <stdlib.h>
#include <string.h>
#include <sys/queue.h>
#include <sys/socket.h>
#include <unistd.h>

#include "io/descriptors.h"
#include "io/log.h"
#include "io/loop.h"
#include "io/stream.h"
#include "io/tcp.h"
#include "util/alloc.h"
#include "util/buffer.h"

/* Carries bytes between a TLS connection and a plain socket. */

/* A relay is on its list until either side has gone; it frees itself. */
LIST_HEAD(tls_relays, tls_relay);

#define CHECK_INTERVAL SECOND
#define FINISH_TIME (10 * SECOND)

/* So much clear text had become so much on the socket. */
struct mark {
    uint64_t plain;
    uint64_t secure;
};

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

    struct stream_relay service;
    struct buffer marks; /* those that the caller has yet to acknowledge */
    /* Counts of clear text. */
    uint64_t carried;
    uint64_t marked;
    uint64_t acknowledged;
};

/* Frees a TLS bufferevent and its SSL, and returns the socket, still open. */
static int tls_relay_unwrap(struct bufferevent *secure)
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

static uint64_t secure_written(const struct tls_relay *relay)
{
    return BIO_number_written(SSL_get_wbio(bufferevent_openssl_get_ssl(relay->secure)));
}

static void add_mark(struct tls_relay *relay)
{
    if (relay->marked == relay->carried || unsent(relay) > 0)
        return;
    const struct mark mark = {relay->carried, secure_written(relay)};

    buffer_add(&relay->marks, &mark, sizeof mark);
    relay->marked = relay->carried;
}

static uint64_t count_acknowledged(void *context)
{
    struct tls_relay *relay = context;
    struct mark mark;

    add_mark(relay);
    if (relay->marks.length == 0)
        return relay->acknowledged;
    const uint64_t arrived =
        secure_written(relay) - tcp_unacknowledged(bufferevent_getfd(relay->secure));

    while (relay->marks.length > 0) {
        memcpy(&mark, buffer_bytes(&relay->marks), sizeof mark);
        if (mark.secure > arrived)
            return relay->acknowledged;
        relay->acknowledged = mark.plain;
        buffer_consume(&relay->marks, sizeof mark);
    }
    buffer_free(&relay->marks);
    return relay->acknowledged;
}

static void close_relay(struct tls_relay *relay)
{
    stream_relay_end(&relay->service, 0);
    buffer_free(&relay->marks);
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
    add_mark(relay);
    if ((caller_behind || service_behind || relay->marks.length > 0) &&
        !timer_is_set(relay->check))
        timer_after(relay->check, LESSER(CHECK_INTERVAL, tcp_check_interval()));
}

static bool shows(int fd, short events)
{
    struct pollfd probe = {.fd = fd, .events = events};

    return poll(&probe, 1, 0) > 0;
}

static void on_check(void *context)
{
    struct tls_relay *relay = context;
    const int fd = bufferevent_getfd(relay->secure);

    if (count_acknowledged(relay) < relay->carried && tcp_fault(fd) == ETIMEDOUT) {
        tcp_abandon(fd);
        stream_relay_end(&relay->service, ETIMEDOUT);
        relay->caller_done = relay->caller_lost = true;
    }
    if (shows(fd, POLLHUP) || shows(stream_fd(relay->plain), POLLRDHUP))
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

    if (relay->caller_lost)
        return;
    bufferevent_write(relay->secure, bytes, length);
    relay->carried += length;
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

/* Takes over both. The handshake is complete. */
static struct tls_relay *tls_relay_open(struct tls_relays *relays,
                                        struct bufferevent *secure, int plain)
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
    relay->service = (struct stream_relay){count_acknowledged, relay, NULL};
    LIST_INSERT_HEAD(relays, relay, link);
    bufferevent_setcb(secure, on_secure_ready, on_secure_ready, on_secure_ended, relay);
    bufferevent_enable(secure, EV_READ | EV_WRITE);
    return relay;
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

/* Sends what can be sent without waiting, and closes them all. */
static void tls_relays_close(struct tls_relays *relays)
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

#define HANDSHAKE_TIME (10 * SECOND)
#define COMPLAINT_GAP SECOND

enum {
    /* The oldest makes way, so that idle callers cannot keep the others out. */
    MOST_HANDSHAKES = 64
};

struct tls_identity {
    SSL_CTX *context;
};

struct handshake {
    TAILQ_ENTRY(handshake) link;
    struct tls_server *server;
    struct caller caller;
    struct bufferevent *secure;
    struct timer *patience;
};

struct tls_server {
    struct tls_identity *identity;
    listener_accepted *secured;
    void *context;
    TAILQ_HEAD(, handshake) handshakes;
    size_t handshake_count;
    struct tls_relays relays;
    usec quiet_until;
};

static const char *explain(unsigned long code, const char *otherwise)
{
    const char *reason = ERR_reason_error_string(code);

    return code != 0 && reason != NULL ? reason : otherwise;
}

/* Left to itself, OpenSSL would stop and ask on the terminal. */
// NOLINTNEXTLINE(readability-non-const-parameter): OpenSSL gives the type
static int refuse_passphrase(char *passphrase, int size, int writing, void *context)
{
    (void)passphrase;
    (void)size;
    (void)writing;
    (void)context;
    return -1;
}

static bool cannot_load(const char *what, const char *path, const char *wanted,
                        struct error *error)
{
    if (access(path, R_OK) != 0)
        return error_set(error, "cannot read the %s %s: %s", what, path,
                         strerror(errno));
    return error_set(error, "cannot use the %s %s (%s): it must be %s", what, path,
                     explain(ERR_peek_error(), "unreadable"), wanted);
}

/* The key goes first: a certificate that does not match then merely displaces it. */
static bool load_files(SSL_CTX *context, const char *certificate, const char *key,
                       struct error *error)
{
    if (SSL_CTX_use_PrivateKey_file(context, key, SSL_FILETYPE_PEM) != 1)
        return cannot_load("key", key, "in PEM form, with no passphrase", error);
    if (SSL_CTX_use_certificate_chain_file(context, certificate) != 1)
        return cannot_load("certificate", certificate, "in PEM form", error);
    return SSL_CTX_check_private_key(context) == 1 ||
           error_set(error, "the key %s does not match the certificate %s", key,
                     certificate);
}

struct tls_identity *tls_identity_load(const char *certificate, const char *key,
                                       struct error *error)
{
    struct tls_identity *identity = xcalloc(1, sizeof *identity);
    SSL_CTX *context = identity->context = xcheck(SSL_CTX_new(TLS_server_method()));

    if (SSL_CTX_get_min_proto_version(context) < TLS1_2_VERSION)
        SSL_CTX_set_min_proto_version(context, TLS1_2_VERSION);
    SSL_CTX_set_options(context,
                        SSL_OP_NO_RENEGOTIATION | SSL_OP_IGNORE_UNEXPECTED_EOF);
    SSL_CTX_set_mode(context, SSL_MODE_RELEASE_BUFFERS);
    SSL_CTX_set_session_cache_mode(context, SSL_SESS_CACHE_OFF);
    SSL_CTX_set_default_passwd_cb(context, refuse_passphrase);

    const bool loaded = load_files(context, certificate, key, error);
    ERR_clear_error();
    if (loaded)
        return identity;
    tls_identity_free(identity);
    return NULL;
}

void tls_identity_free(struct tls_identity *identity)
{
    if (identity != NULL)
        SSL_CTX_free(identity->context);
    free(identity);
}

static void forget(struct handshake *handshake)
{
    TAILQ_REMOVE(&handshake->server->handshakes, handshake, link);
    handshake->server->handshake_count--;
    timer_free(handshake->patience);
    free(handshake);
}

static void abandon(struct handshake *handshake, const char *why)
{
    struct tls_server *server = handshake->server;

    if (loop_now() >= server->quiet_until) {
        log_info("%s: no TLS handshake: %s", handshake->caller.name, why);
        server->quiet_until = loop_now() + COMPLAINT_GAP;
    }
    close(tls_relay_unwrap(handshake->secure));
    forget(handshake);
}

static void on_too_slow(void *context)
{
    abandon(context, "it took too long");
}

static void hand_over(struct handshake *handshake)
{
    struct tls_server *server = handshake->server;
    struct caller caller = handshake->caller;
    int pair[2];

    if (descriptors_are_short() ||
        socketpair(AF_UNIX, SOCK_STREAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0, pair) != 0) {
        abandon(handshake, "descriptors are running out");
        return;
    }
    caller.relay =
        &tls_relay_open(&server->relays, handshake->secure, pair[0])->service;
    forget(handshake);
    caller.fd = pair[1];
    server->secured(server->context, &caller);
}

static void on_outcome(struct bufferevent *secure, short what, void *context)
{
    const char *why = "it hung up";

    if ((what & BEV_EVENT_CONNECTED) != 0) {
        hand_over(context);
        return;
    }
    for (unsigned long code; (code = bufferevent_get_openssl_error(secure)) != 0;)
        if (ERR_GET_LIB(code) == ERR_LIB_SSL)
            why = explain(code, why);
    abandon(context, why);
}

void tls_server_take(struct tls_server *server, const struct caller *caller)
{
    struct handshake *handshake = xcalloc(1, sizeof *handshake);

    if (server->handshake_count == MOST_HANDSHAKES)
        abandon(TAILQ_FIRST(&server->handshakes), "too many others are waiting");
    handshake->server = server;
    handshake->caller = *caller;
    handshake->secure = xcheck(bufferevent_openssl_socket_new(
        loop_base(), caller->fd, xcheck(SSL_new(server->identity->context)),
        BUFFEREVENT_SSL_ACCEPTING, BEV_OPT_DEFER_CALLBACKS));
    handshake->patience = timer_new(on_too_slow, handshake);
    timer_after(handshake->patience, HANDSHAKE_TIME);
    bufferevent_setcb(handshake->secure, NULL, NULL, on_outcome, handshake);
    TAILQ_INSERT_TAIL(&server->handshakes, handshake, link);
    server->handshake_count++;
}

struct tls_server *tls_server_new(listener_accepted *secured, void *context)
{
    struct tls_server *server = xcalloc(1, sizeof *server);

    server->secured = secured;
    server->context = context;
    TAILQ_INIT(&server->handshakes);
    return server;
}

void tls_server_present(struct tls_server *server, struct tls_identity *identity)
{
    tls_identity_free(server->identity);
    server->identity = identity;
}

void tls_server_free(struct tls_server *server)
{
    for (struct handshake *handshake = TAILQ_FIRST(&server->handshakes), *next;
         handshake != NULL; handshake = next) {
        next = TAILQ_NEXT(handshake, link);
        abandon(handshake, "fepd is stopping");
    }
    tls_relays_close(&server->relays);
    tls_identity_free(server->identity);
    free(server);
}
