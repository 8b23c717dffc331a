/* Being the terminal of a pty, which the exec and pty kinds have in common. */
#ifndef HOST_LINK_TTY_H
#define HOST_LINK_TTY_H

#include "host/link/kind.h"
#include "host/link/packet.h"
#include "transport/ptmx.h"

/* The first member of its kind's own structure, so that `self` points at both. */
struct link_tty {
    const struct link_request *request;
    const struct ptmx *ptmx;
    struct packet_reader reader;
    struct event *readable;
    struct event *writable;
    struct buffer unwritten;
    size_t line_length;
    bool listening;
    bool paused;
    const char *last_words; /* the reason for ending, once all has been read */
};

/* A ptmx_setup; the context is the host's configuration. */
bool link_tty_set_up(int slave, const void *host);
/* Suits the modes to the terminal. Not for a pty that a program has already set. */
void link_tty_suit(const struct link_tty *tty);

void link_tty_start(struct link_tty *tty, const struct link_request *request,
                    const struct ptmx *ptmx);
void link_tty_stop(struct link_tty *tty);
/* Reads until nobody has the slave open. */
void link_tty_listen(struct link_tty *tty);
/* Accepts no more output, and ends the link after what there is. */
void link_tty_finish(struct link_tty *tty, const char *reason);

/* For struct link_kind. */
void link_tty_write(void *self, const uint8_t *bytes, size_t length);
bool link_tty_is_busy(const void *self);
bool link_tty_attention(void *self);
bool link_tty_discard(void *self);
bool link_tty_flushes(const void *self);
void link_tty_pause(void *self, bool paused);
enum link_echo link_tty_echo(const void *self);
enum link_activity link_tty_activity(const void *self);
void link_tty_resize(void *self);
#define LINK_TTY_METHODS                                                               \
    .write = link_tty_write, .is_busy = link_tty_is_busy, .pause = link_tty_pause,     \
    .discard = link_tty_discard, .flushes = link_tty_flushes,                          \
    .attention = link_tty_attention, .echo = link_tty_echo,                            \
    .activity = link_tty_activity, .resize = link_tty_resize

#endif
