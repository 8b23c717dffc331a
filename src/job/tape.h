/* Paper tape, punched and read. Its bytes are never translated, nor given parity. */
#ifndef JOB_TAPE_H
#define JOB_TAPE_H

#include "discipline/tape_options.h"
#include "job/job.h"

enum {
    TAPE_LIMIT = 1024 * 1024, /* bytes: about eight full reels */
    TAPE_BLANK_LIMIT = 10000, /* frames of leader, or of trailer */
    TAPE_IPL_RECORD = 256,    /* as the Series/1 teletypewriter adapter loads it */
};

struct tape_punching {
    const struct buffer *bytes; /* copied */
    size_t leader;
    size_t trailer;
};

struct tape_reading {
    size_t count; /* 0 for all that there is */
    usec wait;    /* for the first byte */
    usec quiet;   /* that ends the tape */
};

/* The modem signals that work the reader and punch, and so rest low. */
unsigned tape_signals(const struct tape_options *options);

/* NULL if the bytes are none, too many, or too wide for the line. */
struct job *tape_punch(const struct framing *framing,
                       const struct tape_options *options,
                       const struct tape_punching *punching, struct error *error);
/* Pads the record with zeros, and leaves the punch alone. NULL as above. */
struct job *tape_ipl(const struct framing *framing, const struct tape_options *options,
                     const struct buffer *record, struct error *error);
/* How many of the bytes a punch that obeys codes would take for its signal to stop. */
size_t tape_count_stops(const struct buffer *bytes);

struct job *tape_read(const struct framing *framing, const struct tape_options *options,
                      const struct tape_reading *reading);
/* What has been read; the caller consumes it. */
struct buffer *tape_bytes_read(struct job *job);

#endif
