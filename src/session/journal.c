#include "session/journal.h"

#include <ctype.h>
#include <stdlib.h>

#include "io/log.h"
#include "io/loop.h"
#include "session/audit.h"
#include "util/alloc.h"

#define RETRY_DELAY SECOND
#define STALL_TIME (2 * SECOND)
#define IDLE_DELAY (10 * SECOND)
#define STATE_DELAY (40 * MILLISECOND)
/* So much of an interval is left for the commit itself. */
#define COMMIT_TIME (60 * MILLISECOND)

struct waiter {
    STAILQ_ENTRY(waiter) link;
    store_committed *done;
    void *context;
};

LIST_HEAD(entries, journal_entry);
STAILQ_HEAD(waiters, waiter);

struct journal {
    struct store *store;
    struct audit *audit;
    struct timer *timer;
    struct timer *stall_timer;
    struct entries changed;
    struct entries idle;
    struct entries writing;
    struct waiters next_waiters;
    struct waiters waiters;
    usec traffic_delay;
    usec commit_at;
    usec idle_at;
    bool committing;
    bool stalled;
    bool closing;
    char *failure;
    struct journal_counts counts;
};

char *journal_owner(const char *kind, const char *name)
{
    char *owner = xasprintf("%s/%s", kind, name);

    for (char *letter = owner; *letter != '\0'; letter++)
        *letter = (char)tolower((unsigned char)*letter);
    return owner;
}

static void set_timer(struct journal *journal)
{
    if (!journal->committing && !journal->closing)
        timer_at(journal->timer, usec_earlier(journal->commit_at, journal->idle_at));
}

static void commit_by(struct journal *journal, usec *deadline, usec delay)
{
    const usec moment = loop_now() + delay;

    if (moment < *deadline) {
        *deadline = moment;
        set_timer(journal);
    }
}

static usec delay_of(const struct journal *journal, enum urgency urgency)
{
    switch (urgency) {
    case URGENCY_IDLE:
        return usec_later(IDLE_DELAY, journal->traffic_delay);
    case URGENCY_TRAFFIC:
        return journal->traffic_delay;
    case URGENCY_STATE:
        return usec_earlier(STATE_DELAY, journal->traffic_delay);
    case URGENCY_AWAITED:
        break;
    }
    return 0;
}

void journal_set_interval(struct journal *journal, usec interval)
{
    journal->traffic_delay = usec_later(interval - COMMIT_TIME, interval / 4);
    if (!LIST_EMPTY(&journal->changed))
        commit_by(journal, &journal->commit_at, journal->traffic_delay);
}

static void list_as_changed(struct journal *journal, struct journal_entry *entry,
                            enum urgency urgency)
{
    struct entries *list = urgency == URGENCY_IDLE ? &journal->idle : &journal->changed;

    if (entry->changed)
        LIST_REMOVE(entry, changed_link);
    LIST_INSERT_HEAD(list, entry, changed_link);
    entry->changed = true;
    entry->urgency = urgency;
}

void journal_mark(struct journal *journal, struct journal_entry *entry,
                  enum urgency urgency)
{
    if (entry->changed && entry->urgency >= urgency)
        return;
    list_as_changed(journal, entry, urgency);
    if (urgency == URGENCY_IDLE)
        commit_by(journal, &journal->idle_at, delay_of(journal, urgency));
    else if (urgency == URGENCY_AWAITED || journal->failure == NULL)
        commit_by(journal, &journal->commit_at, delay_of(journal, urgency));
}

void journal_forget(struct journal_entry *entry)
{
    if (entry->changed)
        LIST_REMOVE(entry, changed_link);
    if (entry->writing)
        LIST_REMOVE(entry, writing_link);
    entry->changed = entry->writing = false;
}

static void note_result(struct journal *journal, const char *failure)
{
    if (failure != NULL && journal->failure == NULL)
        log_error("cannot store, so nothing is acknowledged: %s", failure);
    else if (failure == NULL && journal->failure != NULL)
        log_info("the database can be written again");
    if (failure != NULL)
        journal->counts.failures++;
    else
        journal->counts.commits++;
    free(journal->failure);
    journal->failure = failure != NULL ? xstrdup(failure) : NULL;
}

static void on_committed(void *context, const char *failure)
{
    struct journal *journal = context;
    struct journal_entry *entry;
    struct waiter *waiter;
    const bool was_failing = journal->failure != NULL;

    timer_after(journal->stall_timer, NEVER);
    journal->stalled = false;
    note_result(journal, failure);
    while ((entry = LIST_FIRST(&journal->writing)) != NULL) {
        LIST_REMOVE(entry, writing_link);
        entry->writing = false;
        if (failure != NULL)
            journal_mark(journal, entry, URGENCY_TRAFFIC);
        if (entry->written != NULL)
            entry->written(entry->context, failure);
    }
    while ((waiter = STAILQ_FIRST(&journal->waiters)) != NULL) {
        STAILQ_REMOVE_HEAD(&journal->waiters, link);
        waiter->done(waiter->context, failure);
        free(waiter);
    }
    if (failure != NULL)
        commit_by(journal, &journal->commit_at, RETRY_DELAY);
    else if (was_failing &&
             !LIST_EMPTY(&journal->changed)) /* their marks set no time */
        commit_by(journal, &journal->commit_at, delay_of(journal, URGENCY_STATE));
    journal->committing = false;
    set_timer(journal);
}

static void tell_overdue(const struct journal_entry *entry)
{
    if (entry->overdue != NULL)
        entry->overdue(entry->context);
}

static void on_stall(void *context)
{
    struct journal *journal = context;
    const struct journal_entry *entry;

    journal->stalled = true;
    LIST_FOREACH(entry, &journal->writing, writing_link)
        tell_overdue(entry);
    LIST_FOREACH(entry, &journal->changed, changed_link)
        tell_overdue(entry);
}

static void write_entries(struct journal *journal, struct entries *entries,
                          struct batch *batch)
{
    struct journal_entry *entry;

    while ((entry = LIST_FIRST(entries)) != NULL) {
        LIST_REMOVE(entry, changed_link);
        entry->changed = false;
        LIST_INSERT_HEAD(&journal->writing, entry, writing_link);
        entry->writing = true;
        entry->write(entry->context, batch);
    }
}

static void commit(void *context)
{
    struct journal *journal = context;
    struct batch *batch = batch_new();

    journal->committing = true;
    journal->commit_at = NEVER;
    write_entries(journal, &journal->changed, batch);
    if (journal->closing || loop_now() >= journal->idle_at) {
        journal->idle_at = NEVER;
        write_entries(journal, &journal->idle, batch);
    }
    STAILQ_CONCAT(&journal->waiters, &journal->next_waiters);
    timer_after(journal->stall_timer, STALL_TIME);
    store_commit(journal->store, batch, on_committed, journal);
}

void journal_sync(struct journal *journal, store_committed *done, void *context)
{
    struct waiter *waiter = xcalloc(1, sizeof *waiter);

    waiter->done = done;
    waiter->context = context;
    STAILQ_INSERT_TAIL(&journal->next_waiters, waiter, link);
    commit_by(journal, &journal->commit_at, 0);
}

struct journal *journal_new(struct store *store)
{
    struct journal *journal = xcalloc(1, sizeof *journal);

    journal->store = store;
    journal->audit = audit_new();
    journal->timer = timer_new(commit, journal);
    journal->stall_timer = timer_new(on_stall, journal);
    journal->traffic_delay = STATE_DELAY;
    journal->commit_at = journal->idle_at = NEVER;
    STAILQ_INIT(&journal->next_waiters);
    STAILQ_INIT(&journal->waiters);
    return journal;
}

static void await_commit(const struct journal *journal)
{
    while (journal->committing)
        loop_run_once();
}

bool journal_flush(struct journal *journal)
{
    journal->closing = true;
    timer_after(journal->timer, NEVER);
    await_commit(journal);
    /* A commit releases input, and showing that changes a queue again. */
    do {
        commit(journal);
        await_commit(journal);
    } while (!STAILQ_EMPTY(&journal->next_waiters) ||
             (journal->failure == NULL && !LIST_EMPTY(&journal->changed)));
    return journal->failure == NULL;
}

void journal_free(struct journal *journal)
{
    store_close(journal->store);
    audit_free(journal->audit);
    timer_free(journal->timer);
    timer_free(journal->stall_timer);
    free(journal->failure);
    free(journal);
}

struct store *journal_store(const struct journal *journal)
{
    return journal->store;
}

struct audit *journal_audit(const struct journal *journal)
{
    return journal->audit;
}

struct journal_counts journal_counts(const struct journal *journal)
{
    return journal->counts;
}

const char *journal_failure(const struct journal *journal)
{
    return journal->failure;
}

bool journal_is_behind(const struct journal *journal)
{
    return journal->failure != NULL || journal->stalled;
}
