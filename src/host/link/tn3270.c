/*
 * TN3270 as RFC 1576 describes it: a terminal type, then BINARY and END-OF-RECORD both
 * ways. TN3270E is refused, and servers then fall back to this.
 */
#include <stdlib.h>

#include "host/link/socket.h"
#include "io/loop.h"
#include "util/alloc.h"

#define NEGOTIATION_PATIENCE (30 * SECOND)
#define NOT_AGREED " without agreeing to TN3270"

enum {
    RECORD_LIMIT = 64 * 1024,

    WE_SEND_BINARY = 1,
    WE_SEND_RECORDS = 2,
    IT_SENDS_BINARY = 4,
    IT_SENDS_RECORDS = 8,
    ALL_AGREED = 15,
};

struct tn3270 {
    struct link_socket socket;
    struct timer *patience;
    struct buffer record;
    unsigned agreed;
};

/* Text from before the agreement is for a telnet terminal, and is dropped. */
static void on_text(void *context, const char *bytes, size_t length)
{
    struct tn3270 *self = context;

    if (self->agreed != ALL_AGREED || self->socket.ended)
        return;
    if (self->record.length + length > RECORD_LIMIT)
        link_socket_end(&self->socket, "has sent a record of more than 64 KiB");
    else
        buffer_add(&self->record, bytes, length);
}

static void on_command(void *context, uint8_t command)
{
    struct tn3270 *self = context;

    if (command != TELNET_EOR || self->record.length == 0 || self->socket.ended)
        return;
    link_deliver_record(self->socket.request->link, buffer_bytes(&self->record),
                        self->record.length);
    buffer_free(&self->record);
}

/* Some servers leave 3270 mode and come back to it, between applications. */
static void agree(struct tn3270 *self, unsigned what, bool on)
{
    self->agreed = on ? self->agreed | what : self->agreed & ~what;
    self->socket.unready = self->agreed == ALL_AGREED ? NULL : NOT_AGREED;
    if (self->agreed == ALL_AGREED && !self->socket.ended) {
        timer_after(self->patience, NEVER);
        link_connected(self->socket.request->link);
    } else if (!on) {
        buffer_free(&self->record);
        timer_after(self->patience, NEGOTIATION_PATIENCE);
    }
}

static void on_option(void *context, uint8_t option, bool on)
{
    if (option == TELNET_TELOPT_BINARY)
        agree(context, WE_SEND_BINARY, on);
    if (option == TELNET_TELOPT_EOR)
        agree(context, WE_SEND_RECORDS, on);
}

static void on_peer_option(void *context, uint8_t option, bool on)
{
    if (option == TELNET_TELOPT_BINARY)
        agree(context, IT_SENDS_BINARY, on);
    if (option == TELNET_TELOPT_EOR)
        agree(context, IT_SENDS_RECORDS, on);
}

static void on_impatience(void *context)
{
    link_socket_end(context, "does not speak TN3270");
}

static void name_terminal(const struct link_request *request, struct buffer *type)
{
    if (request->host->term != NULL)
        buffer_add_text(type, request->host->term);
    else
        buffer_printf(type, "IBM-3277-%d", request->profile.rows < 24 ? 1 : 2);
    if (request->host->lu != NULL)
        buffer_printf(type, "@%s", request->host->lu);
}

static void on_answered(void *context)
{
    static const telnet_telopt_t options[] = {
        {TELNET_TELOPT_BINARY, TELNET_WILL, TELNET_DO},
        {TELNET_TELOPT_EOR, TELNET_WILL, TELNET_DO},
        {TELNET_TELOPT_SGA, TELNET_WILL, TELNET_DO},
        {TELNET_TELOPT_TTYPE, TELNET_WILL, TELNET_DONT},
        {-1, 0, 0},
    };
    static const struct nvt_handler protocol = {.text = on_text,
                                                .command = on_command,
                                                .option = on_option,
                                                .peer_option = on_peer_option};
    struct tn3270 *self = context;

    self->socket.must_read = true;
    self->socket.unready = NOT_AGREED;
    name_terminal(self->socket.request, &self->socket.type);
    link_socket_speak_telnet(&self->socket, options, protocol);
    timer_after(self->patience, NEGOTIATION_PATIENCE);
}

static void *open_tn3270(const struct link_request *request)
{
    struct tn3270 *self = xcalloc(1, sizeof *self);

    self->patience = timer_new(on_impatience, self);
    link_socket_start(&self->socket, request, on_answered);
    return self;
}

static void close_tn3270(void *context)
{
    struct tn3270 *self = context;

    link_socket_stop(&self->socket);
    timer_free(self->patience);
    buffer_free(&self->record);
    free(self);
}

static void write_record(void *context, const uint8_t *bytes, size_t length)
{
    struct link_socket *socket = context;

    nvt_send_bytes(socket->nvt, bytes, length);
    nvt_send_command(socket->nvt, TELNET_EOR);
    link_socket_flush(socket);
}

/* A 3270's attention keys travel in its records, and its size is fixed. */
const struct link_kind link_tn3270_kind = {
    .open = open_tn3270,
    .close = close_tn3270,
    .write = write_record,
    .is_busy = link_socket_is_busy,
    .pause = link_socket_pause,
    .receipt = link_socket_receipt,
    .acknowledged = link_socket_acknowledged,
};
