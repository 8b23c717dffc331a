/* The TCP call to a host, which the telnet, tcp and tn3270 kinds have in common. */
#ifndef HOST_LINK_SOCKET_H
#define HOST_LINK_SOCKET_H

#include "host/link_kind.h"
#include "io/nvt.h"
#include "io/stream.h"

enum {
    /* Only our answers to a host that asks and never reads can pile up this high. */
    LINK_SOCKET_BACKLOG = 1024 * 1024
};

/* A call that fails, or is lost, ends the link without the kind's help. */
struct link_socket_handler {
    void (*answered)(void *self);
    stream_received *received;
    /* After the last that is received. Leads to link_socket_end. */
    void (*hung_up)(void *self);
};

/* The first member of its kind's own structure, so that `self` points at both. */
struct link_socket {
    const struct link_request *request;
    const struct link_socket_handler *handler;
    struct dialer *dialer;
    struct stream *stream; /* once it has answered */
    bool ended;

    /* Only if it speaks telnet. */
    struct nvt *nvt;
    struct buffer unsent; /* what the nvt has said since the last flush */
    struct buffer type;   /* the kind fills in the terminal type */
};

void link_socket_start(struct link_socket *socket, const struct link_request *request,
                       const struct link_socket_handler *handler);
void link_socket_stop(struct link_socket *socket);
/* Reads no more, and ends the link. */
void link_socket_end(struct link_socket *socket, const char *reason);

/* Makes the nvt, which is raw. */
void link_socket_speak_telnet(struct link_socket *socket,
                              const telnet_telopt_t *options,
                              const struct nvt_handler *handler);
void link_socket_flush(struct link_socket *socket);

/* For struct nvt_handler. */
void link_socket_transmit(void *self, const char *bytes, size_t length);
void link_socket_tell_type(void *self, uint8_t option, const uint8_t *bytes,
                           size_t length);

/* For struct link_kind. */
bool link_socket_is_busy(const void *self);
void link_socket_pause(void *self, bool paused);

#endif
