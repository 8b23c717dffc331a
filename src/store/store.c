#include "store/store.h"

#include <stdlib.h>

#include "io/log.h"
#include "store/batch.h"
#include "store/dbfile.h"
#include "store/history.h"
#include "store/ledger.h"
#include "store/worker.h"
#include "util/alloc.h"

enum {
    OPENING_PRUNE_STEPS = 64
};

struct store {
    struct dbfile file;
    struct transcript transcript;
    struct worker *worker;
};

struct commit {
    struct job job;
    struct store *store;
    struct batch *batch;
    store_committed *committed;
    void *context;
    bool done;
    struct error error;
};

struct inquiry {
    struct job job;
    struct store *store;
    char *owner;
    size_t most;
    store_history_read *read;
    void *context;
    struct history history;
    bool done;
    struct error error;
};

/* A full disk must not keep the daemon from starting: later commits prune too. */
static void prune_at_opening(struct store *store)
{
    struct error error;
    bool done = database_begin(&store->file.database, &error);

    for (int step = 0; done && step < OPENING_PRUNE_STEPS; step++)
        done = transcript_prune(&store->transcript, &error);
    if (!database_end(&store->file.database, done, &error))
        log_warning("cannot delete old transcripts: %s", error.text);
}

struct store *store_open(const char *path, struct retention retention,
                         struct error *error)
{
    struct store *store = xcalloc(1, sizeof *store);

    if (!dbfile_open(&store->file, path, error)) {
        free(store);
        return NULL;
    }
    store->transcript.database = &store->file.database;
    store->transcript.retention = retention;
    prune_at_opening(store);
    store->worker = worker_start(error);
    if (store->worker == NULL) {
        store_close(store);
        return NULL;
    }
    return store;
}

void store_close(struct store *store)
{
    if (store == NULL)
        return;
    if (store->worker != NULL)
        worker_stop(store->worker);
    transcript_free(&store->transcript);
    dbfile_close(&store->file);
    free(store);
}

static sqlite3_stmt *begin_loading(struct store *store, enum statement kind,
                                   const char *owner)
{
    worker_wait(store->worker);
    return database_statement(&store->file.database, kind, owner);
}

static bool finish_loading(struct store *store, sqlite3_stmt *rows, int result,
                           struct error *error)
{
    return database_finish(&store->file.database, rows, result, error) ||
           error_set(error, "cannot read the database: %s", error->text);
}

/* The file can be edited, so a row is not trusted to be one that a queue can hold. */
static void load_message(struct queue *queue, sqlite3_stmt *row)
{
    const int64_t id = sqlite3_column_int64(row, 0);
    const int origin = sqlite3_column_int(row, 1);
    const int64_t confirmed = GREATER(sqlite3_column_int64(row, 2), 0);
    const char *text = sqlite3_column_blob(row, 3);
    const int length = sqlite3_column_bytes(row, 3);

    if (confirmed < length) {
        struct message *message =
            queue_add(queue, (enum origin)origin, text, (size_t)length);

        message->id = id;
        message->confirmed = message->taken = (size_t)confirmed;
        queue->bytes -= message->confirmed;
    }
    queue->last_id = id;
}

bool store_load_queue(struct store *store, const char *owner, enum direction direction,
                      struct queue *queue, struct error *error)
{
    sqlite3_stmt *rows = begin_loading(store, STATEMENT_LOAD_MESSAGES, owner);
    int result;

    sqlite3_bind_int64(rows, 2, direction);
    while ((result = sqlite3_step(rows)) == SQLITE_ROW)
        load_message(queue, rows);
    return finish_loading(store, rows, result, error);
}

bool store_load_values(struct store *store, const char *owner, store_value_found *found,
                       void *context, struct error *error)
{
    sqlite3_stmt *rows = begin_loading(store, STATEMENT_LOAD_VALUES, owner);
    int result;

    while ((result = sqlite3_step(rows)) == SQLITE_ROW) {
        const char *key = (const char *)sqlite3_column_text(rows, 0);

        if (key != NULL)
            found(context, key, sqlite3_column_int64(rows, 1));
    }
    return finish_loading(store, rows, result, error);
}

static void run_commit(void *context)
{
    struct commit *commit = context;
    struct database *database = &commit->store->file.database;
    struct transcript *transcript = &commit->store->transcript;
    struct error *error = &commit->error;
    const bool applied = database_begin(database, error) &&
                         batch_apply(commit->batch, database, transcript, error) &&
                         transcript_prune(transcript, error) &&
                         ledger_prune(database, error);

    commit->done = database_end(database, applied, error);
    batch_free(commit->batch);
}

static void report_commit(void *context)
{
    struct commit *commit = context;

    commit->committed(commit->context, commit->done ? NULL : commit->error.text);
    free(commit);
}

void store_commit(struct store *store, struct batch *batch, store_committed *committed,
                  void *context)
{
    struct commit *commit = xcalloc(1, sizeof *commit);

    *commit = (struct commit){
        .job = {.run = run_commit, .done = report_commit, .context = commit},
        .store = store,
        .batch = batch,
        .committed = committed,
        .context = context,
    };
    worker_add(store->worker, &commit->job);
}

static void run_inquiry(void *context)
{
    struct inquiry *inquiry = context;
    const struct history_query query = {inquiry->owner, inquiry->most};

    inquiry->done = history_read(&inquiry->history, &inquiry->store->transcript, &query,
                                 &inquiry->error);
}

static void report_inquiry(void *context)
{
    struct inquiry *inquiry = context;

    inquiry->read(inquiry->context, inquiry->history.lines, inquiry->history.count,
                  inquiry->done ? NULL : inquiry->error.text);
    history_free(&inquiry->history);
    free(inquiry->owner);
    free(inquiry);
}

void store_history(struct store *store, const struct history_query *query,
                   store_history_read *read, void *context)
{
    struct inquiry *inquiry = xcalloc(1, sizeof *inquiry);

    *inquiry = (struct inquiry){
        .job = {.run = run_inquiry, .done = report_inquiry, .context = inquiry},
        .store = store,
        .owner = xstrdup(query->owner),
        .most = query->most,
        .read = read,
        .context = context,
    };
    worker_add(store->worker, &inquiry->job);
}
