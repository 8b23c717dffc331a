/*
 * telnet and tcp. Options are left to the host to ask for: ECHO (RFC 857), SGA (858),
 * NAWS (1073) and TTYPE (1091); and BINARY (856), which is offered for a binary line.
 *
 * Hercules's 2703 takes some answers to options for typing, so it is given none.
 */
#include <ctype.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>

#include "host/link_kind.h"
#include "io/dialer.h"
#include "io/nvt.h"
#include "io/stream.h"
#include "util/alloc.h"

struct remote {
    const struct link_request *request;
    struct dialer *dialer;
    struct stream *stream;
    struct nvt *nvt; /* NULL for tcp */
    struct buffer unsent;
    bool has_spoken;
    bool echoes;
    bool echoes_late; /* it offered to only after it had begun to talk */
    bool suppresses_go_ahead;
    bool wants_size;
    bool takes_binary;
};

static void flush(struct remote *remote)
{
    stream_write(remote->stream, buffer_bytes(&remote->unsent), remote->unsent.length);
    buffer_free(&remote->unsent);
}

static void on_text(void *context, const char *text, size_t length)
{
    struct remote *remote = context;

    remote->has_spoken = true;
    link_deliver(remote->request->link, (const uint8_t *)text, length);
}

static void on_command(void *context, uint8_t command)
{
    const struct remote *remote = context;

    if (command == TELNET_GA)
        link_go_ahead(remote->request->link);
}

static void send_size(struct remote *remote)
{
    const struct profile *profile = &remote->request->profile;
    const uint8_t size[] = {(uint8_t)(profile->columns >> 8), (uint8_t)profile->columns,
                            (uint8_t)(profile->rows >> 8), (uint8_t)profile->rows};

    if (remote->wants_size)
        nvt_send_subnegotiation(remote->nvt, TELNET_TELOPT_NAWS, size, sizeof size);
}

static void on_option(void *context, uint8_t option, bool on)
{
    struct remote *remote = context;

    if (option == TELNET_TELOPT_BINARY)
        remote->takes_binary = on;
    if (option == TELNET_TELOPT_NAWS) {
        remote->wants_size = on;
        send_size(remote);
    }
}

static void on_peer_option(void *context, uint8_t option, bool on)
{
    struct remote *remote = context;

    if (option == TELNET_TELOPT_SGA)
        remote->suppresses_go_ahead = on;
    if (option == TELNET_TELOPT_ECHO) {
        remote->echoes = on;
        remote->echoes_late = remote->has_spoken;
    }
}

static void on_transmit(void *context, const char *bytes, size_t length)
{
    struct remote *remote = context;

    buffer_add(&remote->unsent, bytes, length);
}

static void on_subnegotiation(void *context, uint8_t option, const uint8_t *bytes,
                              size_t length)
{
    struct remote *remote = context;
    struct buffer answer = {0};

    if (option != TELNET_TELOPT_TTYPE || length != 1 || bytes[0] != TELNET_TTYPE_SEND)
        return;
    buffer_add_byte(&answer, TELNET_TTYPE_IS);
    for (const char *at = remote->request->profile.term; *at != '\0'; at++)
        buffer_add_byte(&answer, (uint8_t)toupper((unsigned char)*at));
    nvt_send_subnegotiation(remote->nvt, option, buffer_bytes(&answer), answer.length);
    buffer_free(&answer);
}

static void on_received(void *context, const uint8_t *bytes, size_t length)
{
    enum {
        /* Beyond this, a host that asks and never reads is no longer answered. */
        BACKLOG_LIMIT = 1024 * 1024
    };
    struct remote *remote = context;

    if (remote->nvt == NULL) {
        link_deliver(remote->request->link, bytes, length);
        return;
    }
    nvt_receive(remote->nvt, bytes, length);
    if (remote->request->host->hercules ||
        stream_backlog(remote->stream) > BACKLOG_LIMIT)
        buffer_free(&remote->unsent);
    flush(remote);
}

static void on_drained(void *context)
{
    const struct remote *remote = context;

    link_drained(remote->request->link);
}

static void on_ended(void *context, int error)
{
    struct remote *remote = context;

    /* If it was a write that failed, the host's last words may be unread. */
    stream_read_rest(remote->stream, on_received, remote);
    stream_pause(remote->stream, true);
    if (error == 0)
        link_ended(remote->request->link, "has hung up");
    else
        link_ended(remote->request->link, "has gone: %s", strerror(error));
}

static void start_telnet(struct remote *remote)
{
    static const telnet_telopt_t options[] = {
        {TELNET_TELOPT_BINARY, TELNET_WILL, TELNET_DO}, /* skipped for text */
        {TELNET_TELOPT_ECHO, TELNET_WONT, TELNET_DO},
        {TELNET_TELOPT_SGA, TELNET_WILL, TELNET_DO},
        {TELNET_TELOPT_TTYPE, TELNET_WILL, TELNET_DONT},
        {TELNET_TELOPT_NAWS, TELNET_WILL, TELNET_DONT},
        {-1, 0, 0},
    };
    static const struct nvt_handler handler = {
        .text = on_text,
        .command = on_command,
        .option = on_option,
        .peer_option = on_peer_option,
        .transmit = on_transmit,
        .subnegotiation = on_subnegotiation,
    };
    const bool is_hercules = remote->request->host->hercules;
    const bool is_binary = remote->request->profile.traffic == TRAFFIC_BYTES;

    remote->nvt =
        nvt_new(is_hercules ? NULL : options + (is_binary ? 0 : 1), &handler, remote);
    nvt_set_raw(remote->nvt, true);
    if (is_binary && !is_hercules) {
        nvt_offer(remote->nvt, TELNET_TELOPT_BINARY);
        nvt_request(remote->nvt, TELNET_TELOPT_BINARY);
        flush(remote);
    }
}

static void on_dialled(void *context, int fd, const char *failure)
{
    static const struct stream_handler handler = {on_received, on_drained, on_ended};
    struct remote *remote = context;

    remote->dialer = NULL;
    if (fd < 0) {
        link_ended(remote->request->link, "is down: %s", failure);
        return;
    }
    /* A Synch sends one byte as urgent data, which must keep its place. */
    setsockopt(fd, SOL_SOCKET, SO_OOBINLINE, &(int){1}, sizeof(int));
    remote->stream = stream_open(fd, &handler, remote);
    if (remote->request->host->kind == HOST_TELNET)
        start_telnet(remote);
    link_connected(remote->request->link);
}

static void *open_remote(const struct link_request *request)
{
    struct remote *remote = xcalloc(1, sizeof *remote);

    remote->request = request;
    remote->dialer =
        dialer_start(&request->host->endpoint, DIALER_PATIENCE, on_dialled, remote);
    return remote;
}

static void close_remote(void *self)
{
    struct remote *remote = self;

    dialer_cancel(remote->dialer);
    if (remote->stream != NULL)
        stream_finish(remote->stream);
    if (remote->nvt != NULL)
        nvt_free(remote->nvt);
    free(remote);
}

static void write_remote(void *self, const uint8_t *bytes, size_t length)
{
    struct remote *remote = self;
    const bool pads_cr = !remote->takes_binary && !remote->request->host->hercules;

    if (remote->nvt == NULL) {
        stream_write(remote->stream, bytes, length);
        return;
    }
    for (size_t i = 0; i < length; i++) {
        nvt_send_bytes(remote->nvt, &bytes[i], 1);
        if (pads_cr && bytes[i] == '\r' && (i + 1 == length || bytes[i + 1] != '\n'))
            nvt_send_bytes(remote->nvt, "", 1);
    }
    flush(remote);
}

static bool is_busy(const void *self)
{
    const struct remote *remote = self;

    return stream_backlog(remote->stream) > 0;
}

static bool attention(void *self)
{
    struct remote *remote = self;
    const struct host_config *host = remote->request->host;
    const size_t unread = stream_read_rest(remote->stream, on_received, remote);

    switch (host->attention) {
    case ATTENTION_NONE:
        return false;
    case ATTENTION_INTERRUPT:
        nvt_send_command(remote->nvt, TELNET_IP);
        break;
    case ATTENTION_BREAK:
        nvt_send_command(remote->nvt, TELNET_BREAK);
        break;
    case ATTENTION_BYTE:
        write_remote(remote, &host->attention_byte, 1);
        break;
    }
    flush(remote);
    return unread >= LINK_FLOOD;
}

static void pause_remote(void *self, bool paused)
{
    const struct remote *remote = self;

    stream_pause(remote->stream, paused);
}

static enum link_echo echo(const void *self)
{
    const struct remote *remote = self;

    if (remote->nvt == NULL)
        return LINK_MAY_ECHO;
    if (!remote->echoes)
        return LINK_SILENT;
    /* A host that takes whole lines offers to echo only so that nobody will. */
    return remote->echoes_late && !remote->suppresses_go_ahead ? LINK_HIDES
                                                               : LINK_MAY_ECHO;
}

static void resize(void *self)
{
    send_size(self);
    flush(self);
}

const struct link_kind link_net_kind = {
    .open = open_remote,
    .close = close_remote,
    .write = write_remote,
    .is_busy = is_busy,
    .attention = attention,
    .pause = pause_remote,
    .echo = echo,
    .resize = resize,
};
