/*
 * A line's traffic as a pcapng file of link type 250, RTAC serial. fepctl(8) says what
 * fepd puts where.
 */
#ifndef UTIL_CAPTURE_H
#define UTIL_CAPTURE_H

#include "util/buffer.h"
#include "util/error.h"
#include "util/framing.h"

enum capture_kind {
    CAPTURE_BYTES,
    CAPTURE_BREAK,
    CAPTURE_SECRET, /* masked text, or a byte of its block check */
    CAPTURE_SIGNALS,
    CAPTURE_UP,
    CAPTURE_DOWN,
    CAPTURE_FRAMING_ERROR,
    CAPTURE_PARITY_ERROR,
    CAPTURE_OVERRUN,
    CAPTURE_LOST, /* by the trace, and not by the line */
    CAPTURE_OTHER,
};

struct capture_packet {
    usec time; /* since 1970 */
    enum capture_kind kind;
    bool inbound;     /* from the terminal */
    unsigned signals; /* the modem signals that are raised */
    const uint8_t *bytes;
    size_t length;
    const char *comment; /* with no NUL */
    size_t comment_length;
};

/* What a replay must know of the line. */
struct capture_line {
    struct framing framing;
    bool polled;
};

/* A file is a head, and then packets. `settings` is written as in fepd.conf. */
void capture_add_head(struct buffer *file, const char *name, const char *settings,
                      const struct capture_line *line);
void capture_add_packet(struct buffer *file, const struct capture_packet *packet);

struct capture {
    struct capture_line line;
    struct capture_packet *packets; /* they point into the file */
    size_t count;
};

/* Free the capture even on failure. */
bool capture_parse(struct capture *capture, const uint8_t *file, size_t length,
                   struct error *error);
void capture_free(struct capture *capture);

#endif
