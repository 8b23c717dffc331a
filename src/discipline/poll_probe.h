/*
 * Finds terminals that speak only when they are polled. It tries each procedure, speed
 * and address, the likely ones first; once a station answers, it looks for others at
 * that setting. It acknowledges no message without keeping its text.
 *
 * It is pure. After any call, call poll_probe_advance; set the port to
 * poll_probe_framing if that has changed, and then write what it gave. The framing
 * changes only when all that went before has had time to leave.
 */
#ifndef DISCIPLINE_POLL_PROBE_H
#define DISCIPLINE_POLL_PROBE_H

#include "discipline/discipline.h"

struct poll_limits {
    const char *terminal;  /* as a discipline names it; NULL for any */
    const char *addresses; /* such as "A-F", "1A,2A-2Z" or "0:0-0:7"; NULL for any */
    bool speedless;        /* the port has no speed to set: a pty or plain TCP */
};

enum {
    POLL_MOST_KEYS = 8
};

struct poll_finding {
    const struct discipline *discipline; /* NULL until a station has answered */
    double speed;
    /* The line's keys, other than terminal, procedure and speed. */
    struct setting_value keys[POLL_MOST_KEYS + 1];
    char (*addresses)[ADDRESS_SIZE]; /* one, and empty, on a line that has none */
    size_t count;
    size_t greeted; /* how many of them have taken the greeting */
    size_t strays;  /* bytes that were heard, and were no answer */

    /* For the user, in whole lines of UTF-8 with no control characters. They only grow.
     */
    struct buffer messages; /* what operators sent: show it as soon as it is here */
    struct buffer notes;    /* what could not be told, or was not tried */
};

struct poll_progress {
    double done; /* from 0 to 1; it begins again when a station is found */
    usec left;   /* at most */
    char trying[64];
};

struct poll_probe;

/* `disciplines` gives each in turn, and then NULL. Fails if the limits leave nothing
 * to poll. */
struct poll_probe *poll_probe_new(const struct discipline *(*disciplines)(size_t place),
                                  const struct poll_limits *limits, usec now,
                                  struct error *error);
void poll_probe_free(struct poll_probe *probe);

/* Adds to `out` what is to be written now. Returns when it must next be called, or
 * NEVER once the search, or the greeting, is over. */
usec poll_probe_advance(struct poll_probe *probe, usec now, struct buffer *out);
struct framing poll_probe_framing(const struct poll_probe *probe);
/* The port cannot be set to that framing. Write nothing, and advance again. */
void poll_probe_refuse(struct poll_probe *probe, usec now);
/* Give it bytes with framing errors too. Breaks do not matter. */
void poll_probe_receive(struct poll_probe *probe, const uint8_t *bytes, size_t length,
                        usec now);

struct poll_progress poll_probe_progress(const struct poll_probe *probe, usec now);
/* Good at any moment, so that a search can be cut short. */
const struct poll_finding *poll_probe_finding(const struct poll_probe *probe);

/* Ends the search, and sends `text` to each station that was found, as fepd would. Go
 * on advancing until NEVER, and only then print the keys: it may correct them. */
void poll_probe_greet(struct poll_probe *probe, const char *text, usec now);

#endif
