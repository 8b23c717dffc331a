/*
 * Keeps the database in step with what is in memory, in grouped commits.
 *
 * Whoever has changed says so, and is asked at the next commit to write what is then
 * true. So nothing piles up while the store is slow or failing.
 */
#ifndef SESSION_JOURNAL_H
#define SESSION_JOURNAL_H

#include <sys/queue.h>

#include "store/store.h"

struct audit;
struct journal;

enum urgency {
    URGENCY_IDLE,    /* counters: within ten seconds */
    URGENCY_TRAFFIC, /* within the commit interval */
    URGENCY_STATE,   /* what a restart relies on: within 100 ms, or the interval if less
                      */
    URGENCY_AWAITED, /* someone is waiting: at once */
};

/* One thing that is kept. Its owner fills in the first four members. */
struct journal_entry {
    void (*write)(void *context, struct batch *batch);
    /* After a failure, `write` will be called again. May be NULL. */
    void (*written)(void *context, const char *failure);
    /* A commit that it waits for has stalled. It changes no entry. May be NULL. */
    void (*overdue)(void *context);
    void *context;

    LIST_ENTRY(journal_entry) changed_link;
    LIST_ENTRY(journal_entry) writing_link;
    enum urgency urgency;
    bool changed;
    bool writing;
};

/* Takes over the store. */
struct journal *journal_new(struct store *store);
/* The last commit: runs the loop until all that has changed is stored. False if it
 * could not be. */
bool journal_flush(struct journal *journal);
/* Closes the store. Every entry has been forgotten by now. */
void journal_free(struct journal *journal);
void journal_set_interval(struct journal *journal, usec interval);
struct store *journal_store(const struct journal *journal);
struct audit *journal_audit(const struct journal *journal);

/* The name under which something is kept: the same in any letter case. Free it. */
char *journal_owner(const char *kind, const char *name);

void journal_mark(struct journal *journal, struct journal_entry *entry,
                  enum urgency urgency);
void journal_forget(struct journal_entry *entry);

/* Calls back, once and from the loop, when all that is marked by now has been
 * committed or has failed to be. It cannot be cancelled. */
void journal_sync(struct journal *journal, store_committed *done, void *context);

/* Why the last commit failed; NULL if it did not. */
const char *journal_failure(const struct journal *journal);
/* Whether the last commit failed, or the present one has stalled. */
bool journal_is_behind(const struct journal *journal);

struct journal_counts {
    uint64_t commits; /* that reached the disk */
    uint64_t failures;
};

struct journal_counts journal_counts(const struct journal *journal);

#endif
