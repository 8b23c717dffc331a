/*
 * Finds out what terminal is on a port from a word that its operator types. At a wrong
 * speed the word is garbage, which tells what speed to ask for it at next.
 *
 * After any call, call probe_advance, and then act on its state.
 */
#ifndef JOB_PROBE_H
#define JOB_PROBE_H

#include "discipline/word_probe.h"

struct probe;

struct probe_plan {
    const struct discipline *const *disciplines; /* to consider; ends with NULL */
    bool has_speed;                              /* not so a pty or a socket */
    usec patience;                               /* for the first key */
};

enum probe_outcome {
    PROBE_GOING,
    PROBE_FOUND,
    PROBE_SILENT,  /* nobody typed */
    PROBE_GARBAGE, /* what came was the word in no known code */
};

/* The caller clears each buffer when it has dealt with it. */
struct probe_state {
    struct framing framing; /* for the port, before it sends */
    struct buffer send;
    struct buffer talk;   /* lines for the operator */
    const char *question; /* all waits for probe_answer */
    bool likely_answer;
    int askings;  /* for the word */
    bool asked;   /* for leave to send */
    bool allowed; /* and got it */
    enum probe_outcome outcome;

    /* With PROBE_FOUND. */
    struct buffer keys;  /* lines of fepd.conf, but for `device` */
    struct buffer notes; /* sentences, a line each */
};

struct probe *probe_new(const struct probe_plan *plan, usec now);
void probe_free(struct probe *probe);
struct probe_state *probe_state(struct probe *probe);

/* A break is the byte 0. `garbled` is for one that had no stop bit. */
void probe_hear(struct probe *probe, uint8_t byte, bool garbled, usec now);
void probe_answer(struct probe *probe, bool yes, usec now);
/* The port cannot be set to the framing. */
void probe_refuse(struct probe *probe, usec now);
/* Ends at once, with whatever has been found. */
void probe_stop(struct probe *probe);
/* Returns when it must next be called. */
usec probe_advance(struct probe *probe, usec now);

#endif
