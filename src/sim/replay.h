/* Plays the terminal's side of a capture, and compares what the host sends. */
#ifndef SIM_REPLAY_H
#define SIM_REPLAY_H

#include "util/capture.h"

enum replay_state {
    REPLAY_PLAYING,
    REPLAY_SAME,
    REPLAY_DIFFERENT,
};

struct replay_options {
    bool fast;         /* leaves out the terminal's pauses */
    bool hears_breaks; /* the circuit carries the host's */
    usec patience;     /* how much later than in the capture the host may be */
    /* Does what the terminal did: bytes, a break, signals, or the end of a call. */
    void (*act)(void *context, const struct capture_packet *packet);
    void *context;
};

struct replay;

/* The capture must outlast it. */
struct replay *replay_new(const struct capture *capture,
                          const struct replay_options *options, usec now);
void replay_free(struct replay *replay);

/* A break is heard as the byte 0. */
void replay_hear(struct replay *replay, const uint8_t *bytes, size_t length);
/* Does what is due, and returns when it must next be called. */
usec replay_advance(struct replay *replay, usec now);
enum replay_state replay_state(const struct replay *replay);
/* Lines for a person, once it has stopped playing. */
const char *replay_report(const struct replay *replay);

#endif
