/* Shared by the files that make up a line, and by nobody else. */
#ifndef LINE_PRIVATE_H
#define LINE_PRIVATE_H

#include "discipline/circuit.h"
#include "line/line.h"

struct line {
    const struct line_config *config; /* NULL while it is unbound */
    const struct discipline *discipline;
    struct framing framing;
    struct session **sessions;
    struct trace *trace;
    struct controllers *controllers;

    struct device device;        /* a copy, since the transport may outlast `config` */
    bool resuming;               /* it is up, but between two disciplines */
    struct transport *transport; /* NULL while disabled */
    char *reason;
    struct circuit circuit;
    void *running;    /* the discipline's instance, while up */
    const char *lent; /* why a stand-in has the discipline's place, or NULL */
    struct timer *timer;
    usec timer_at;

    struct journal *journal;
    struct journal_entry entry;
    char *owner;
    bool disabled;
    uint64_t bytes_in;
    uint64_t bytes_out;
};

/* line.c */

/* Runs the discipline until it has nothing more to say for now. */
void line_run(struct line *line);
/* See session_set_aside. */
void line_set_sessions_aside(struct line *line, const char *why);
/* The context is the line. */
void line_on_timer(void *context);
void line_on_wake(void *context);
void line_on_send_break(void *context);
/* Stops the discipline and leaves the device open, until line_start. */
void line_suspend(struct line *line);

#endif
