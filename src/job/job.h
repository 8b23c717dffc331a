/*
 * Work that has a line to itself for a while, in place of its discipline.
 *
 * A job is pure. It hears bytes and the time, and speaks through the wire and the modem
 * signals. Each kind embeds a struct job as its first member.
 */
#ifndef JOB_JOB_H
#define JOB_JOB_H

#include "discipline/wire.h"
#include "util/error.h"

struct job;

struct job_type {
    void (*start)(struct job *job, usec now);
    void (*receive)(struct job *job, uint8_t byte, usec now);
    /* Does whatever is due, and returns when it must next be called. */
    usec (*advance)(struct job *job, usec now);
    /* Switches off at once whatever it has switched on, and then finishes soon. */
    void (*cancel)(struct job *job, usec now);
    void (*free)(struct job *job);
};

struct job {
    const struct job_type *type;
    struct framing framing;

    /* Whoever runs the job sets these. */
    struct wire *wire;
    bool has_signals;
    unsigned sensed;  /* modem signals */
    uint64_t garbled; /* characters without a stop bit */
    uint64_t breaks;

    /* Modem signals to change; whoever runs the job does so, and clears them. */
    unsigned to_raise;
    unsigned to_drop;

    const char *activity; /* for a progress line */
    size_t done;          /* characters */
    size_t total;         /* 0 if it is not known */
    bool finished;
    bool leaves_punch_on; /* only the operator can stop it */
    struct error failure; /* empty if there is none */
};

/* The data bits of a character, all set. */
uint8_t job_mask(const struct job *job);
void job_drive(struct job *job, unsigned signals, bool raised);
void job_receive(struct job *job, const uint8_t *bytes, size_t length, usec now);
void job_receive_break(struct job *job, usec now);
/* Cancels an unfinished job. An earlier cause of failure stands. */
void job_cancel(struct job *job, const char *cause, usec now);
bool job_has_failed(const struct job *job);

#endif
