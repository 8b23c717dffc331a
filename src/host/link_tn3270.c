/*
 * TN3270 as RFC 1576 describes it: a terminal type, then BINARY and END-OF-RECORD both
 * ways. TN3270E is refused, and servers then fall back to this.
 */
#include <stdlib.h>
#include <string.h>

#include "host/link_kind.h"
#include "io/dialer.h"
#include "io/loop.h"
#include "io/nvt.h"
#include "io/stream.h"
#include "util/alloc.h"

#define NEGOTIATION_PATIENCE (30 * SECOND)

enum {
    RECORD_LIMIT = 64 * 1024,
    /* Beyond this, a host that asks and never reads is given up. */
    BACKLOG_LIMIT = 1024 * 1024,

    WE_SEND_BINARY = 1,
    WE_SEND_RECORDS = 2,
    IT_SENDS_BINARY = 4,
    IT_SENDS_RECORDS = 8,
    ALL_AGREED = 15,
};

struct tn3270 {
    const struct link_request *request;
    struct dialer *dialer;
    struct stream *stream;
    struct nvt *nvt;
    struct timer *patience;
    struct buffer unsent;
    struct buffer record;
    unsigned agreed;
    bool ended;
};

static void end(struct tn3270 *self, const char *reason, const char *detail)
{
    self->ended = true;
    if (self->stream != NULL)
        stream_pause(self->stream, true);
    link_ended(self->request->link, "%s%s", reason, detail);
}

static void flush(struct tn3270 *self)
{
    stream_write(self->stream, buffer_bytes(&self->unsent), self->unsent.length);
    buffer_free(&self->unsent);
}

/* Text from before the agreement is for a telnet terminal, and is dropped. */
static void on_text(void *context, const char *bytes, size_t length)
{
    struct tn3270 *self = context;

    if (self->agreed != ALL_AGREED || self->ended)
        return;
    if (self->record.length + length > RECORD_LIMIT)
        end(self, "has sent a record of more than 64 KiB", "");
    else
        buffer_add(&self->record, bytes, length);
}

static void on_command(void *context, uint8_t command)
{
    struct tn3270 *self = context;

    if (command != TELNET_EOR || self->record.length == 0 || self->ended)
        return;
    link_deliver_record(self->request->link, buffer_bytes(&self->record),
                        self->record.length);
    buffer_free(&self->record);
}

/* Some servers leave 3270 mode and come back to it, between applications. */
static void agree(struct tn3270 *self, unsigned what, bool on)
{
    self->agreed = on ? self->agreed | what : self->agreed & ~what;
    if (self->agreed == ALL_AGREED && !self->ended) {
        timer_after(self->patience, NEVER);
        link_connected(self->request->link);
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

static void on_transmit(void *context, const char *bytes, size_t length)
{
    struct tn3270 *self = context;

    buffer_add(&self->unsent, bytes, length);
}

static void on_subnegotiation(void *context, uint8_t option, const uint8_t *bytes,
                              size_t length)
{
    struct tn3270 *self = context;
    const struct host_config *host = self->request->host;
    struct buffer answer = {0};

    if (option != TELNET_TELOPT_TTYPE || length != 1 || bytes[0] != TELNET_TTYPE_SEND)
        return;
    buffer_add_byte(&answer, TELNET_TTYPE_IS);
    if (host->term != NULL)
        buffer_add_text(&answer, host->term);
    else
        buffer_printf(&answer, "IBM-3277-%d", self->request->profile.rows < 24 ? 1 : 2);
    if (host->lu != NULL)
        buffer_printf(&answer, "@%s", host->lu);
    nvt_send_subnegotiation(self->nvt, option, buffer_bytes(&answer), answer.length);
    buffer_free(&answer);
}

static void on_received(void *context, const uint8_t *bytes, size_t length)
{
    struct tn3270 *self = context;

    nvt_receive(self->nvt, bytes, length);
    flush(self);
    if (stream_backlog(self->stream) > BACKLOG_LIMIT)
        end(self, "does not read", "");
}

static void on_drained(void *context)
{
    const struct tn3270 *self = context;

    link_drained(self->request->link);
}

static void on_ended(void *context, int error)
{
    struct tn3270 *self = context;

    if (error != 0)
        end(self, "has gone: ", strerror(error));
    else
        end(self, "has hung up",
            self->agreed == ALL_AGREED ? "" : " without agreeing to TN3270");
}

static void on_impatience(void *context)
{
    end(context, "does not speak TN3270", "");
}

static void on_dialled(void *context, int fd, const char *failure)
{
    static const telnet_telopt_t options[] = {
        {TELNET_TELOPT_BINARY, TELNET_WILL, TELNET_DO},
        {TELNET_TELOPT_EOR, TELNET_WILL, TELNET_DO},
        {TELNET_TELOPT_SGA, TELNET_WILL, TELNET_DO},
        {TELNET_TELOPT_TTYPE, TELNET_WILL, TELNET_DONT},
        {-1, 0, 0},
    };
    static const struct nvt_handler protocol = {
        .text = on_text,
        .command = on_command,
        .option = on_option,
        .peer_option = on_peer_option,
        .transmit = on_transmit,
        .subnegotiation = on_subnegotiation,
    };
    static const struct stream_handler handler = {on_received, on_drained, on_ended};
    struct tn3270 *self = context;

    self->dialer = NULL;
    if (fd < 0) {
        end(self, "is down: ", failure);
        return;
    }
    self->stream = stream_open(fd, &handler, self);
    self->nvt = nvt_new(options, &protocol, self);
    nvt_set_raw(self->nvt, true);
    timer_after(self->patience, NEGOTIATION_PATIENCE);
}

static void *open_tn3270(const struct link_request *request)
{
    struct tn3270 *self = xcalloc(1, sizeof *self);

    self->request = request;
    self->patience = timer_new(on_impatience, self);
    self->dialer =
        dialer_start(&request->host->endpoint, DIALER_PATIENCE, on_dialled, self);
    return self;
}

static void close_tn3270(void *context)
{
    struct tn3270 *self = context;

    dialer_cancel(self->dialer);
    timer_free(self->patience);
    if (self->stream != NULL) {
        stream_finish(self->stream);
        nvt_free(self->nvt);
    }
    buffer_free(&self->record);
    free(self);
}

static void write_record(void *context, const uint8_t *bytes, size_t length)
{
    struct tn3270 *self = context;

    nvt_send_bytes(self->nvt, bytes, length);
    nvt_send_command(self->nvt, TELNET_EOR);
    flush(self);
}

static bool is_busy(const void *context)
{
    const struct tn3270 *self = context;

    return stream_backlog(self->stream) > 0;
}

static void pause_tn3270(void *context, bool paused)
{
    const struct tn3270 *self = context;

    stream_pause(self->stream, paused);
}

static enum link_echo echo(const void *context)
{
    (void)context;
    return LINK_SILENT;
}

/* A 3270's attention keys travel in its records, and its size is fixed. */
static bool attention(void *context)
{
    (void)context;
    return false;
}

static void resize(void *context)
{
    (void)context;
}

const struct link_kind link_tn3270_kind = {
    .open = open_tn3270,
    .close = close_tn3270,
    .write = write_record,
    .is_busy = is_busy,
    .attention = attention,
    .pause = pause_tn3270,
    .echo = echo,
    .resize = resize,
};
