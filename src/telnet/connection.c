#include "telnet/connection.h"

#include <errno.h>
#include <poll.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>

#include "io/loop.h"
#include "io/nvt.h"
#include "io/stream.h"
#include "telnet/keys.h"
#include "telnet/spool.h"
#include "util/alloc.h"
#include "util/sniffer.h"
#include "util/utf8.h"

/* How often a connection is looked at while it is held back, behind or discarding. */
#define CHECK_INTERVAL (250 * MILLISECOND)

enum {
    /* For a plain caller: a job of this size is safely here, whatever it does next. */
    PLAIN_READ_AHEAD = 4 * 1024 * 1024,
};

struct connection {
    const struct connection_handler *handler;
    void *context;
    struct stream *stream;
    struct nvt *nvt;
    bool plain;          /* the nvt is not used */
    struct spool *spool; /* if it is plain, and sends text */
    usec plain_heard_at;
    struct timer *wake;
    struct timer *check;
    const char *fault;
    struct sniffer sniffer;
    bool is_foreign;
    struct terminal terminal;

    struct buffer keys;
    struct utf8_joiner joiner;
    uint8_t escape;
    bool raw;
    bool echoes;
    bool discarding;
    bool heard; /* since the last check */

    struct buffer unsent;
    size_t backlog_limit;
    uint64_t delivered; /* as of `progress` */
    usec progress;
    usec stall_timeout;
};

static void on_text(void *context, const char *text, size_t length)
{
    struct connection *connection = context;

    connection->heard = true;
    if (connection->discarding)
        return;
    if (connection->raw)
        buffer_add(&connection->keys, text, length);
    else
        utf8_join(&connection->joiner, text, length, &connection->keys);
}

static void on_command(void *context, uint8_t command)
{
    static const uint8_t keys[][2] = {
        {TELNET_BREAK, KEY_INTERRUPT}, {TELNET_IP, KEY_INTERRUPT},
        {TELNET_EC, KEY_DELETE},       {TELNET_EL, KEY_ERASE_LINE},
        {TELNET_EOF, KEY_END},
    };
    struct connection *connection = context;

    for (size_t i = 0; i < COUNT(keys) && !connection->raw; i++) {
        if (command == keys[i][0])
            buffer_add_byte(&connection->keys, keys[i][1]);
    }
    if (command == TELNET_BREAK || command == TELNET_IP)
        connection->handler->signalled(connection->context, command == TELNET_BREAK);
    if (command == TELNET_AYT && !connection->raw)
        connection->handler->asked(connection->context);
    /* What an operator has typed is never thrown away, so this only marks the place. */
    if (command == TELNET_AO)
        nvt_send_command(connection->nvt, TELNET_DM);
}

static void on_option(void *context, uint8_t option, bool on)
{
    struct connection *connection = context;

    if (option == TELNET_TELOPT_ECHO)
        connection->echoes = on;
}

static void on_peer_option(void *context, uint8_t option, bool on)
{
    struct connection *connection = context;

    terminal_take_option(&connection->terminal, connection->nvt, option, on);
}

static void on_subnegotiation(void *context, uint8_t option, const uint8_t *bytes,
                              size_t length)
{
    struct connection *connection = context;

    terminal_take_subnegotiation(&connection->terminal, option, bytes, length);
}

static void on_transmit(void *context, const char *bytes, size_t length)
{
    struct connection *connection = context;

    buffer_add(&connection->unsent, bytes, length);
}

/* Nothing passes from the read in which the sniffer finds HTTP or TLS. */
static bool may_pass(struct connection *connection, const uint8_t *bytes, size_t length)
{
    const char *fault = sniffer_check(&connection->sniffer, bytes, length,
                                      connection->raw && connection->spool == NULL);

    if (fault == NULL)
        return true;
    connection->fault = fault;
    connection->is_foreign = true;
    if (connection->spool != NULL)
        spool_discard(connection->spool);
    buffer_free(&connection->keys);
    return false;
}

static void take_plain(struct connection *connection, const uint8_t *bytes,
                       size_t length)
{
    connection->plain_heard_at = loop_now();
    if (connection->spool == NULL || connection->discarding)
        on_text(connection, (const char *)bytes, length);
    else
        spool_take(connection->spool, bytes, length);
}

static void take_rest(void *context, const uint8_t *bytes, size_t length)
{
    struct connection *connection = context;

    if (!may_pass(connection, bytes, length))
        return;
    if (connection->plain)
        take_plain(connection, bytes, length);
    else
        nvt_receive(connection->nvt, bytes, length);
}

void connection_read_last(struct connection *connection)
{
    stream_read_rest(connection->stream, take_rest, connection);
    if (connection->spool != NULL)
        spool_end(connection->spool);
}

/* Why the connection must end, or NULL. */
static const char *fault_of(const struct connection *connection)
{
    return connection->fault == NULL && connection->spool != NULL
               ? spool_fault(connection->spool)
               : connection->fault;
}

static void end(struct connection *connection)
{
    connection_read_last(connection);
    connection->handler->ended(connection->context, fault_of(connection));
}

static void on_ready(void *context)
{
    struct connection *connection = context;

    if (fault_of(connection) != NULL)
        end(connection);
    else
        connection->handler->ready(connection->context);
}

/* How far it is to the end of the first key that could switch to or from raw. */
static size_t same_mode_length(const struct connection *connection,
                               const uint8_t *bytes, size_t length)
{
    if (connection->raw) {
        const uint8_t *escape = memchr(bytes, connection->escape, length);

        return escape != NULL ? (size_t)(escape - bytes) + 1 : length;
    }
    for (size_t i = 0; i < length; i++)
        if (bytes[i] == '\r' || bytes[i] == '\n' || bytes[i] == connection->escape)
            return i + 1;
    return length;
}

static void on_received(void *context, const uint8_t *bytes, size_t length)
{
    struct connection *connection = context;

    if (!may_pass(connection, bytes, length)) {
        end(connection);
        return;
    }
    if (connection->plain)
        take_plain(connection, bytes, length);
    while (!connection->plain && length > 0) {
        const size_t some = same_mode_length(connection, bytes, length);

        nvt_receive(connection->nvt, bytes, some);
        bytes += some;
        length -= some;
        if (length > 0)
            connection->handler->typed(connection->context);
    }
    on_ready(connection);
}

static void on_ended(void *context, int error)
{
    struct connection *connection = context;

    if (error == ETIMEDOUT || error == EHOSTUNREACH)
        connection->fault = "its machine no longer answers";
    end(connection);
}

static bool is_held(const struct connection *connection)
{
    return connection->keys.length >=
           (connection->plain ? PLAIN_READ_AHEAD : CONNECTION_READ_AHEAD);
}

static bool has_hung_up(const struct connection *connection)
{
    struct pollfd probe = {.fd = stream_fd(connection->stream), .events = POLLRDHUP};

    return poll(&probe, 1, 0) > 0;
}

static bool is_stuck(struct connection *connection)
{
    const size_t backlog = stream_backlog(connection->stream);
    const uint64_t delivered = stream_acknowledged(connection->stream);

    if (backlog == 0 || delivered != connection->delivered) {
        connection->delivered = delivered;
        connection->progress = loop_now();
    }
    return loop_now() - connection->progress >= connection->stall_timeout;
}

static void on_check(void *context)
{
    struct connection *connection = context;

    if (!connection->heard && stream_unread(connection->stream) == 0)
        connection->discarding = false;
    connection->heard = false;
    if (is_stuck(connection))
        connection->fault = "it has stopped reading";

    if (is_held(connection) && has_hung_up(connection))
        end(connection);
    else
        on_ready(connection);
}

static void tune_socket(int fd)
{
    /* A Synch sends one byte as urgent data, which must keep its place. */
    setsockopt(fd, SOL_SOCKET, SO_OOBINLINE, &(int){1}, sizeof(int));
    /* Unread input is safer in the session than in the kernel. */
    setsockopt(fd, SOL_SOCKET, SO_SNDBUF, &(int){64 * 1024}, sizeof(int));
}

struct connection *connection_open(int fd, usec stall_timeout,
                                   const struct connection_handler *handler,
                                   void *context)
{
    static const telnet_telopt_t options[] = {
        {TELNET_TELOPT_ECHO, TELNET_WILL, TELNET_DONT},
        {TELNET_TELOPT_SGA, TELNET_WILL, TELNET_DO},
        {TELNET_TELOPT_BINARY, TELNET_WILL, TELNET_DO},
        {-1, 0, 0},
    };
    static const struct nvt_handler protocol = {.text = on_text,
                                                .command = on_command,
                                                .option = on_option,
                                                .transmit = on_transmit,
                                                .subnegotiation = on_subnegotiation,
                                                .peer_option = on_peer_option};
    static const struct stream_handler socket = {on_received, on_ready, on_ended};
    struct connection *connection = xcalloc(1, sizeof *connection);

    tune_socket(fd);
    connection->handler = handler;
    connection->context = context;
    connection->escape = KEY_PROMPT;
    terminal_init(&connection->terminal);
    connection->stall_timeout = stall_timeout;
    connection->progress = loop_now();
    connection->backlog_limit = SIZE_MAX;
    connection->stream = stream_open(fd, &socket, connection);
    connection->wake = timer_new(on_ready, connection);
    connection->check = timer_new(on_check, connection);
    connection->nvt = nvt_new(options, &protocol, connection);
    nvt_offer(connection->nvt, TELNET_TELOPT_ECHO);
    nvt_offer(connection->nvt, TELNET_TELOPT_SGA);
    return connection;
}

void connection_rely_on(struct connection *connection, struct stream_relay *relay)
{
    stream_rely_on(connection->stream, relay);
}

void connection_close(struct connection *connection)
{
    if (connection->fault != NULL)
        stream_close(connection->stream);
    else
        stream_finish(connection->stream);
    nvt_free(connection->nvt);
    spool_free(connection->spool);
    timer_free(connection->wake);
    timer_free(connection->check);
    buffer_free(&connection->keys);
    buffer_free(&connection->unsent);
    free(connection);
}

void connection_wake(struct connection *connection)
{
    timer_soon(connection->wake);
}

void connection_make_plain(struct connection *connection, bool text)
{
    buffer_free(&connection->unsent); /* our offers */
    connection->plain = connection->raw = true;
    connection->plain_heard_at = loop_now();
    if (text)
        connection->spool = spool_new(&connection->keys, on_ready, connection);
}

bool connection_is_spooling(const struct connection *connection)
{
    return connection->plain &&
           (connection->keys.length > 0 || stream_unread(connection->stream) > 0 ||
            loop_now() - connection->plain_heard_at < CHECK_INTERVAL);
}

/* A binary caller may be waiting for an answer, or streaming until it has one. */
bool connection_may_be_deaf(const struct connection *connection)
{
    if (!connection->plain)
        return false;
    const bool has_more = stream_unread(connection->stream) > 0;

    return connection->spool != NULL ? has_more || spool_is_flowing(connection->spool)
                                     : has_more && !is_held(connection);
}

void connection_set_raw(struct connection *connection, bool raw)
{
    if (raw && !connection->raw) {
        nvt_offer(connection->nvt, TELNET_TELOPT_BINARY);
        nvt_request(connection->nvt, TELNET_TELOPT_BINARY);
    }
    connection->raw = raw;
    nvt_set_raw(connection->nvt, raw);
}

bool connection_is_raw(const struct connection *connection)
{
    return connection->raw;
}

void connection_set_escape(struct connection *connection, uint8_t key)
{
    connection->escape = key;
}

uint8_t connection_escape(const struct connection *connection)
{
    return connection->escape;
}

struct buffer *connection_keys(struct connection *connection)
{
    return &connection->keys;
}

bool connection_discard(struct connection *connection)
{
    if (connection->keys.length == 0 && stream_unread(connection->stream) == 0)
        return false;
    if (connection->spool != NULL)
        spool_discard(connection->spool);
    buffer_free(&connection->keys);
    connection->joiner = (struct utf8_joiner){0};
    connection->discarding = true;
    connection->heard = true;
    return true;
}

bool connection_is_discarding(const struct connection *connection)
{
    return connection->discarding;
}

bool connection_echoes(const struct connection *connection)
{
    return connection->echoes;
}

void connection_offer_echo(struct connection *connection)
{
    nvt_offer(connection->nvt, TELNET_TELOPT_ECHO);
}

void connection_ask_terminal(struct connection *connection)
{
    if (connection->echoes)
        terminal_ask(&connection->terminal, connection->nvt);
}

const struct terminal *connection_terminal(const struct connection *connection)
{
    return &connection->terminal;
}

static void write_unsent(struct connection *connection)
{
    struct buffer *unsent = &connection->unsent;

    stream_write(connection->stream, buffer_bytes(unsent), unsent->length);
    if (stream_backlog(connection->stream) > connection->backlog_limit) {
        connection->fault = "it reads too slowly, and has fallen too far behind";
        connection_wake(connection);
    }
}

void connection_send(struct connection *connection, const char *text, size_t length)
{
    if (connection->plain)
        buffer_add(&connection->unsent, text, length);
    else if (connection->raw)
        nvt_send_data(connection->nvt, text, length);
    else
        nvt_send_text(connection->nvt, text, length);
    if (connection->fault == NULL)
        write_unsent(connection);
    buffer_free(&connection->unsent);
    if (connection->keys.length == 0)
        buffer_free(&connection->keys);

    stream_pause(connection->stream, is_held(connection));
    if (connection->spool != NULL)
        spool_hold(connection->spool, is_held(connection));
    if ((is_held(connection) || connection->discarding ||
         connection_is_busy(connection)) &&
        !timer_is_set(connection->check))
        timer_after(connection->check, CHECK_INTERVAL);
}

uint64_t connection_receipt(struct connection *connection)
{
    if (connection->fault != NULL)
        return UINT64_MAX;
    stream_await(connection->stream, on_ready);
    return stream_written(connection->stream);
}

uint64_t connection_acknowledged(struct connection *connection)
{
    return stream_acknowledged(connection->stream);
}

void connection_limit_backlog(struct connection *connection, size_t bytes)
{
    connection->backlog_limit = bytes;
}

bool connection_is_busy(const struct connection *connection)
{
    return stream_backlog(connection->stream) > 0 ||
           stream_has_failed(connection->stream);
}

bool connection_is_exhausted(const struct connection *connection)
{
    return has_hung_up(connection) && stream_unread(connection->stream) == 0;
}

bool connection_has_failed(const struct connection *connection)
{
    return connection->fault != NULL;
}

bool connection_is_foreign(const struct connection *connection)
{
    return connection->is_foreign;
}
