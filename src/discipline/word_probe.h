/* What a family tells job/probe, so that its terminals are known by a typed word. */
#ifndef DISCIPLINE_WORD_PROBE_H
#define DISCIPLINE_WORD_PROBE_H

#include "util/buffer.h"
#include "util/framing.h"

struct discipline;

#define PROBE_WORD "hello"
#define PROBE_GREETING "greetings from fepd"

enum {
    PROBE_WORD_LENGTH = sizeof PROBE_WORD /* with its RETURN */
};

/* One way that a terminal may be strapped, and what it would then send. */
struct guess {
    const struct discipline *discipline;
    struct framing framing;
    uint8_t word[PROBE_WORD_LENGTH];
    int rarity;     /* 0 for the usual straps, up to 3 */
    int variant;    /* the family's own */
    uint8_t unlock; /* frees its keyboard for another line; 0 if that never locks */
};

/* The dialogue that follows a right guess, and what it finds. */
struct interview {
    const struct guess *guess;
    bool may_send;
    struct buffer heard; /* from the word on, until the family clears it */
    int step;            /* the family's own, like `learned`; both start at 0 */
    unsigned learned;

    /* A step may set these. The next comes when `send` has gone and `patience` has run
     * out, or soon after one of the bytes in `until`, or with the answer. */
    struct buffer send;
    const char *request; /* of the operator */
    usec patience;
    const char *until;
    const char *question;
    bool answer; /* set it to the likelier one, with the question */

    struct buffer keys;  /* lines of fepd.conf, but for `device` and `speed` */
    struct buffer notes; /* sentences, a line each, on what it could not tell */
};

struct word_probe {
    /* Fills in a guess, but for its discipline. False past the last. */
    bool (*guess)(size_t place, struct guess *guess);
    /* Takes one step. False, with the keys written, when there are no more. */
    bool (*interview)(struct interview *interview);
};

#endif
