/* What a discipline gives poll_probe: whom to call, how, and what an answer means. */
#ifndef DISCIPLINE_POLL_PART_H
#define DISCIPLINE_POLL_PART_H

#include "discipline/poll_probe.h"

/* One way in which the terminal may be strapped. A list ends with no speeds. */
struct poll_straps {
    const double *speeds; /* the likeliest first; ends with 0 */
    int likelihood;       /* its share of the search's time */
    struct setting_value keys[3];
};

struct poll_target {
    char address[ADDRESS_SIZE];
    bool is_unit; /* it stands for many stations, and any of them may answer */
};

enum poll_verdict {
    POLL_NOBODY,
    POLL_PRESENT,
    POLL_FOREIGN, /* it is another kind of terminal, so this setting is wrong */
    POLL_GO_ON,   /* judge again, after the next answer or silence */
};

/* A conversation with one target. */
struct poll_exchange {
    const struct line_settings *line;
    struct poll_target target;
    struct poll_finding *finding; /* for keys, messages and notes */
    bool is_named;                /* the user has said that it is this terminal */
    struct buffer heard;          /* since the last judgement, less any echo */

    /* Set by the part. */
    struct buffer say;        /* sent whatever the verdict */
    usec patience;            /* for the answer to that; 0 for the usual */
    char named[ADDRESS_SIZE]; /* a station that has given its own address */
    int step;                 /* these two begin empty, and are the part's own */
    struct buffer kept;
};

struct poll_part {
    const struct poll_straps *straps;
    usec patience; /* the longest that an answer takes to begin */
    /* A call does no harm to the answer to the one before, so they may follow closely,
     * and be made again one by one if anything is heard. */
    bool may_hurry;
    size_t
        usual; /* how many of its targets are much likelier than the rest; 0 for all */

    /* The likeliest first; false past the last. NULL if there are no addresses. */
    bool (*target)(size_t rank, struct poll_target *target);
    /* The same for a unit's stations. May be NULL. */
    bool (*member)(const char *unit, size_t rank, char address[ADDRESS_SIZE]);
    /* Orders addresses, for a range. NULL for strcmp. */
    int (*compare)(const char *a, const char *b);
    void (*call)(struct poll_exchange *exchange);
    /* Called when the line has fallen quiet. */
    enum poll_verdict (*judge)(struct poll_exchange *exchange);
};

/* The strings must last. */
void poll_finding_set(struct poll_finding *finding, const char *key, const char *value);
/* Adds a sentence to the notes, unless it is there. */
void poll_finding_note(struct poll_finding *finding, const char *format, ...)
    PRINTF_LIKE(2, 3);
void poll_finding_message(struct poll_finding *finding, const char *address,
                          const char *text, size_t length);
/* The settings of a line with these keys, which its discipline must accept. */
void poll_line_init(struct line_settings *line, const struct discipline *discipline,
                    double speed, const struct setting_value *keys);

#endif
