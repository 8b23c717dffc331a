/*
 * Reads a pty's master in packet mode (TIOCPKT), to learn when the tty flushes its
 * output. Linux's flush spares the 4 KiB that the master could already have read, so
 * those are dropped here.
 */
#ifndef HOST_LINK_PACKET_H
#define HOST_LINK_PACKET_H

#include <stdbool.h>
#include <stdint.h>
#include <sys/types.h>

struct packet_reader {
    int master;
    /* Returns whether the flush is to be honoured. */
    bool (*flushed)(void *context);
    void *context;
    size_t stale; /* bytes that are known to be from before any flush */
    bool watched;
};

/* Once the first three members are filled in. */
void packet_start(struct packet_reader *reader);
/* As read(2). News of the tty is acted on, and never returned. */
ssize_t packet_read(struct packet_reader *reader, uint8_t *bytes, size_t size);
/* Hears of a flush even while nothing is read. Turn it off before the master closes. */
void packet_watch(struct packet_reader *reader, bool watched);
/* Drops all unread output. Returns how much of it was in sight. */
size_t packet_discard(struct packet_reader *reader);

#endif
