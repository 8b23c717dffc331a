#include "io/tcp.h"

#include <errno.h>
#include <netinet/in.h>
#include <netinet/tcp.h>
#include <sys/ioctl.h>
#include <sys/socket.h>

#include "util/alloc.h"

#ifndef TCP_RTO_MAX_MS
#define TCP_RTO_MAX_MS 44 /* since Linux 6.15; older kernels refuse it */
#endif

#define DEFAULT_KEEPALIVE MINUTE

enum {
    PROBES = 6
};

static usec keepalive = DEFAULT_KEEPALIVE;

void tcp_set_keepalive(usec silence)
{
    keepalive = silence > 0 ? silence : DEFAULT_KEEPALIVE;
}

static void set_option(int fd, int level, int name, int value)
{
    setsockopt(fd, level, name, &value, sizeof value);
}

void tcp_tune(int fd)
{
    const int idle = (int)GREATER(keepalive / SECOND, 1);
    const int interval = GREATER(idle / PROBES, 1);

    set_option(fd, IPPROTO_TCP, TCP_NODELAY, 1);
    /* The probes take as long again as the silence before them. */
    set_option(fd, SOL_SOCKET, SO_KEEPALIVE, 1);
    set_option(fd, IPPROTO_TCP, TCP_KEEPIDLE, idle);
    set_option(fd, IPPROTO_TCP, TCP_KEEPINTVL, interval);
    set_option(fd, IPPROTO_TCP, TCP_KEEPCNT, idle / interval);
    /* Or a peer whose window is shut is probed only every two minutes. */
    set_option(fd, IPPROTO_TCP, TCP_RTO_MAX_MS, GREATER(idle / 2, 1) * 1000);
}

bool tcp_is_socket(int fd)
{
    int protocol = 0;

    return getsockopt(fd, SOL_SOCKET, SO_PROTOCOL, &protocol,
                      &(socklen_t){sizeof protocol}) == 0 &&
           protocol == IPPROTO_TCP;
}

size_t tcp_unacknowledged(int fd)
{
    int count = 0;

    return ioctl(fd, TIOCOUTQ, &count) == 0 ? (size_t)count : 0;
}

int tcp_fault(int fd)
{
    struct tcp_info info;
    int error = 0;

    if (getsockopt(fd, IPPROTO_TCP, TCP_INFO, &info, &(socklen_t){sizeof info}) != 0)
        return errno;
    if (info.tcpi_state == TCP_CLOSE) {
        getsockopt(fd, SOL_SOCKET, SO_ERROR, &error, &(socklen_t){sizeof error});
        return error != 0 ? error : EPIPE;
    }
    /* The answer to a first probe may be on its way. */
    const bool was_asked = info.tcpi_retransmits > 0 || info.tcpi_probes > 1;
    const usec silence = (usec)info.tcpi_last_ack_recv * MILLISECOND;

    return was_asked && silence >= 2 * keepalive ? ETIMEDOUT : 0;
}

usec tcp_check_interval(void)
{
    return keepalive / 4;
}

void tcp_abandon(int fd)
{
    const struct linger at_once = {.l_onoff = 1};

    setsockopt(fd, SOL_SOCKET, SO_LINGER, &at_once, sizeof at_once);
}
