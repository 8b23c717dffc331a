/*
 * A telnet caller's socket: keys in and text out, with a bound on each. It finds out
 * when the caller has vanished or has stopped reading.
 */
#ifndef TELNET_CONNECTION_H
#define TELNET_CONNECTION_H

#include <stdbool.h>

#include "telnet/terminal.h"
#include "util/buffer.h"
#include "util/usec.h"

enum {
    /* Bytes of untaken keys at which reading stops. Reading this far ahead finds an
     * interrupt that was typed after a paste. */
    CONNECTION_READ_AHEAD = 64 * 1024,
};

struct connection;
struct stream_relay;

/* Called only from the loop. `ready` may close the connection, and `ended` must see
 * that it is closed. */
struct connection_handler {
    /* There are keys, or the backlog has gone, or a receipt is met, or a wake was asked
     * for. */
    void (*ready)(void *context);
    /* Telnet's Are You There. */
    void (*asked)(void *context);
    /* The keys so far may change how the next are to be read: take them now. */
    void (*typed)(void *context);
    /* Telnet's BRK or IP. Unless it is raw, the keys end with KEY_INTERRUPT too. */
    void (*signalled)(void *context, bool is_break);
    /* The last keys can still be taken. `fault` is NULL if the caller hung up. */
    void (*ended)(void *context, const char *fault);
};

/* Takes over the socket. A caller that reads nothing for `stall_timeout` is ended. */
struct connection *connection_open(int fd, usec stall_timeout,
                                   const struct connection_handler *handler,
                                   void *context);
/* The socket leads to this relay, and not to the caller. */
void connection_rely_on(struct connection *connection, struct stream_relay *relay);
/* What was sent is still delivered, unless the caller was at fault. */
void connection_close(struct connection *connection);
void connection_wake(struct connection *connection);

/* Before anything is sent: the caller speaks no telnet, and is raw for good. If it
 * sends `text`, that is read as spool.h says. */
void connection_make_plain(struct connection *connection, bool text);
/* Whether a plain caller is in the middle of sending. */
bool connection_is_spooling(const struct connection *connection);
/* Whether a plain caller may have closed its socket with its job still on the way. One
 * byte sent to it then would make its TCP throw the rest away. */
bool connection_may_be_deaf(const struct connection *connection);

/* While it is raw, keys and text are bytes, and pass untouched. */
void connection_set_raw(struct connection *connection, bool raw);
bool connection_is_raw(const struct connection *connection);

/* The key that leads out of a station or a call. At first it is KEY_PROMPT. */
void connection_set_escape(struct connection *connection, uint8_t key);
uint8_t connection_escape(const struct connection *connection);

/* Whole UTF-8 characters, for the owner to consume. Enter is \n, and telnet's commands
 * are the keys of keys.h. */
struct buffer *connection_keys(struct connection *connection);
/* Adds to the keys all that the socket holds, whatever the bound, as the last of them.
 */
void connection_read_last(struct connection *connection);
/* Drops the keys and, if any were on their way, all that follow until the caller
 * pauses. False if there were none. */
bool connection_discard(struct connection *connection);
bool connection_is_discarding(const struct connection *connection);
/* Whether the caller has agreed that we echo. */
bool connection_echoes(const struct connection *connection);
/* Again, to a caller that has declined. */
void connection_offer_echo(struct connection *connection);

/* A caller that has not agreed to our echo may not speak telnet, and is not asked. */
void connection_ask_terminal(struct connection *connection);
const struct terminal *connection_terminal(const struct connection *connection);

/* Sends the text and the protocol's replies in one write, and reads on if keys have
 * been taken. So `ready` ends by calling it, even with no text. */
void connection_send(struct connection *connection, const char *text, size_t length);
/* What connection_acknowledged will reach once all that was sent has arrived. */
uint64_t connection_receipt(struct connection *connection);
uint64_t connection_acknowledged(struct connection *connection);
/* A backlog of more than this ends the connection. */
void connection_limit_backlog(struct connection *connection, size_t bytes);
bool connection_is_busy(const struct connection *connection);
/* The caller has finished sending, and all of it has been read. */
bool connection_is_exhausted(const struct connection *connection);
bool connection_has_failed(const struct connection *connection);
/* It has failed by opening with HTTP or TLS: none of its keys may be used. */
bool connection_is_foreign(const struct connection *connection);

#endif
