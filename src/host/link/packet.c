#include "host/link/packet.h"

#include <event2/event.h>
#include <poll.h>
#include <sys/epoll.h>
#include <sys/ioctl.h>
#include <sys/uio.h>
#include <termios.h>
#include <unistd.h>

#include "io/loop.h"
#include "util/alloc.h"

/* libevent cannot wait for POLLPRI, so the watched masters share an epoll of ours. */
static struct event *watcher;
static size_t watched_count;

static size_t count_unread(const struct packet_reader *reader)
{
    int count = 0;

    ioctl(reader->master, FIONREAD, &count);
    return (size_t)count;
}

/* A status other than TIOCPKT_DATA comes alone, and before any data. */
static ssize_t read_packet(struct packet_reader *reader, uint8_t *status, void *bytes,
                           size_t size)
{
    const struct iovec parts[] = {{status, 1}, {bytes, size}};
    const ssize_t length = readv(reader->master, parts, COUNT(parts));

    if (length > 0)
        reader->stale -= LESSER(reader->stale, (size_t)length - 1);
    return length;
}

static void obey(struct packet_reader *reader, uint8_t status)
{
    uint8_t bytes[4096];

    if ((status & TIOCPKT_FLUSHWRITE) == 0 || !reader->flushed(reader->context))
        return;
    while (reader->stale > 0)
        if (read_packet(reader, &status, bytes, LESSER(reader->stale, sizeof bytes)) <=
            0)
            reader->stale = 0;
}

void packet_start(struct packet_reader *reader)
{
    ioctl(reader->master, TIOCPKT, &(int){1});
}

ssize_t packet_read(struct packet_reader *reader, uint8_t *bytes, size_t size)
{
    uint8_t status = TIOCPKT_DATA;
    ssize_t length;

    while ((length = read_packet(reader, &status, bytes, size)) == 1)
        obey(reader, status);
    return length > 0 ? length - 1 : length;
}

/* What was counted before the tty was seen to have no news is older than its next. */
static void look(struct packet_reader *reader)
{
    const size_t unread = count_unread(reader);
    struct pollfd master = {.fd = reader->master, .events = POLLPRI};
    uint8_t status;

    if (poll(&master, 1, 0) <= 0 || (master.revents & POLLPRI) == 0)
        reader->stale = unread;
    else if (read(reader->master, &status, 1) == 1)
        obey(reader, status);
}

static void on_news(evutil_socket_t fd, short what, void *context)
{
    struct epoll_event news;

    (void)what;
    (void)context;
    if (epoll_wait(fd, &news, 1, 0) == 1)
        look(news.data.ptr);
}

static bool open_watcher(void)
{
    const int fd = epoll_create1(EPOLL_CLOEXEC);

    if (fd < 0)
        return false;
    watcher = xcheck(event_new(loop_base(), fd, EV_READ | EV_PERSIST, on_news, NULL));
    event_add(watcher, NULL);
    return true;
}

static void close_watcher(void)
{
    const int fd = event_get_fd(watcher);

    event_free(watcher);
    watcher = NULL;
    close(fd);
}

/* With no descriptor to spare, a flush is heard of only when reading goes on. */
void packet_watch(struct packet_reader *reader, bool watched)
{
    struct epoll_event wanted = {EPOLLIN | EPOLLPRI | EPOLLET, {.ptr = reader}};

    if (watched == reader->watched || (watcher == NULL && !open_watcher()))
        return;
    reader->watched = watched;
    epoll_ctl(event_get_fd(watcher), watched ? EPOLL_CTL_ADD : EPOLL_CTL_DEL,
              reader->master, &wanted);
    if (watched)
        watched_count++;
    else if (--watched_count == 0)
        close_watcher();
}

size_t packet_discard(struct packet_reader *reader)
{
    const size_t unread = count_unread(reader);

    tcflush(reader->master, TCIFLUSH);
    reader->stale = 0;
    return unread;
}
