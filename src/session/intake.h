/*
 * Decides when unread input holds a terminal back.
 *
 * It does so at a limit, and nothing is lost. But a plain bridge promises to store
 * nothing, and may have watchers: for their sake it is read on while nobody else reads
 * it, and what has no room is lost to all but them.
 */
#ifndef SESSION_INTAKE_H
#define SESSION_INTAKE_H

#include "util/queue.h"

enum {
    /* Bytes of unread input at which the terminal is held back. */
    SESSION_INPUT_LIMIT = 1024 * 1024,
};

enum intake_state {
    INTAKE_OPEN,
    INTAKE_HELD,
    INTAKE_WATCHED, /* over the limit, and read on for its watchers */
    INTAKE_LOSING,  /* the same, and there is no more room */
};

struct intake {
    enum intake_state state;
    bool stalled;        /* its reader has taken nothing for a while */
    int64_t oldest;      /* the first unread message, when the timer was set */
    struct timer *timer; /* NULL unless a reader is being timed */
    void (*review)(void *context); /* calls intake_review */
    void *context;
};

/* Sets the state. Call it whenever one of the arguments changes. */
void intake_review(struct intake *intake, const struct queue *unread,
                   bool is_watched_bridge, bool has_reader);
/* Whether input that the terminal will not send again can still be queued. */
bool intake_has_room(const struct intake *intake, const struct queue *unread);
/* What is amiss, in words; or NULL. */
const char *intake_trouble(const struct intake *intake);
void intake_free(struct intake *intake);

#endif
