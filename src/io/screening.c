#include "io/screening.h"

#include <errno.h>
#include <poll.h>
#include <sys/socket.h>

#include "util/sniffer.h"

static bool has_said_all(int fd)
{
    struct pollfd caller = {.fd = fd, .events = POLLRDHUP};

    return poll(&caller, 1, 0) > 0;
}

enum screening screening_judge(int fd, usec waited, bool binary)
{
    uint8_t bytes[1024];
    struct sniffer sniffer = {0};
    const bool is_all = has_said_all(fd);
    const ssize_t length = recv(fd, bytes, sizeof bytes, MSG_PEEK | MSG_DONTWAIT);

    if (length == 0 || (length < 0 && errno != EAGAIN && errno != EINTR))
        return SCREENING_STRAY;
    if (length > 0 && sniffer_check(&sniffer, bytes, (size_t)length, binary) != NULL)
        return SCREENING_STRAY;
    return is_all || sniffer.state == SNIFFER_ORDINARY || waited >= SCREENING_GRACE
               ? SCREENING_REAL
               : SCREENING_UNDECIDED;
}
