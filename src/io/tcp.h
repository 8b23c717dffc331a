/*
 * What TCP knows of a peer: what it has acknowledged, and whether it is still there.
 *
 * A peer is dead once it has answered nothing for twice the keep-alive time. The kernel
 * sees to that while the connection is idle, and tcp_fault while it is not. A peer that
 * answers, but reads nothing, is alive; TCP_USER_TIMEOUT would drop it, and is not
 * used.
 */
#ifndef IO_TCP_H
#define IO_TCP_H

#include <stdbool.h>
#include <stddef.h>

#include "util/usec.h"

/* The silence after which a peer is probed; 0 for the default, a minute. */
void tcp_set_keepalive(usec silence);
/* No Nagle delay, and the probes. */
void tcp_tune(int fd);

bool tcp_is_socket(int fd);
/* Bytes that the kernel has taken and the peer has not; a failure does not alter it. */
size_t tcp_unacknowledged(int fd);
/* Why those will never be acknowledged, as an errno; 0 if they still may be. */
int tcp_fault(int fd);
/* How often tcp_fault is worth asking. */
usec tcp_check_interval(void);
/* Makes closing the socket discard what is unacknowledged, and reset the peer. */
void tcp_abandon(int fd);

#endif
