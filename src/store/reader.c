#include "store/reader.h"

#include <errno.h>
#include <fcntl.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "store/audit_table.h"
#include "store/history.h"
#include "store/worker.h"
#include "util/alloc.h"

enum {
    STEPS_BETWEEN_CHECKS = 10000 /* of SQLite's, before it asks whether to go on */
};

struct store_reader {
    struct database database;
    struct transcript transcript;
    struct worker *worker;
    char *copy_path;
    atomic_bool closing;
};

/* Each kind of inquiry uses only some of the members. */
struct inquiry {
    struct task task;
    struct store_reader *reader;
    bool (*read)(struct inquiry *inquiry);
    void (*report)(struct inquiry *inquiry, const char *failure);
    union {
        store_history_read *history;
        store_audit_read *audit;
        store_queues_read *queues;
        store_copied *copy;
    } callback;
    void *context;

    struct history_query query;
    char *owner;
    char *search;

    struct history history;
    struct audit_page page;
    struct queue queues[2];
    int fd;
    bool done;
    struct error error;
};

static int is_closing(void *context)
{
    struct store_reader *reader = context;

    return atomic_load(&reader->closing);
}

struct store_reader *store_reader_open(const char *path, struct retention retention,
                                       struct error *error)
{
    struct store_reader *reader = xcalloc(1, sizeof *reader);
    struct database *database = &reader->database;

    reader->transcript =
        (struct transcript){.database = database, .retention = retention};
    reader->copy_path = xasprintf("%s-copy", path);
    if (database_connect(database, path, SQLITE_OPEN_READONLY, error) &&
        database_execute(database, DATABASE_MEMORY_SETTINGS, error) &&
        database_prepare(database, error)) {
        sqlite3_progress_handler(database->connection, STEPS_BETWEEN_CHECKS, is_closing,
                                 reader);
        reader->worker = worker_start(error);
    }
    if (reader->worker != NULL)
        return reader;
    store_reader_close(reader);
    return NULL;
}

void store_reader_close(struct store_reader *reader)
{
    if (reader == NULL)
        return;
    atomic_store(&reader->closing, true);
    if (reader->worker != NULL)
        worker_stop(reader->worker);
    database_close(&reader->database);
    free(reader->copy_path);
    free(reader);
}

static void run_inquiry(void *context)
{
    struct inquiry *inquiry = context;
    sqlite3 *connection = inquiry->reader->database.connection;

    inquiry->done = inquiry->read(inquiry);
    if (!sqlite3_get_autocommit(connection))
        sqlite3_exec(connection, "ROLLBACK", NULL, NULL, NULL);
}

static void report_inquiry(void *context)
{
    struct inquiry *inquiry = context;

    inquiry->report(inquiry, inquiry->done ? NULL : inquiry->error.text);
    free(inquiry->owner);
    free(inquiry->search);
    free(inquiry);
}

static void inquire(struct store *store, const struct inquiry *model)
{
    struct inquiry *inquiry = xcalloc(1, sizeof *inquiry);

    *inquiry = *model;
    inquiry->task =
        (struct task){.run = run_inquiry, .done = report_inquiry, .context = inquiry};
    inquiry->reader = store_reader(store);
    worker_add(inquiry->reader->worker, &inquiry->task);
}

/* For an inquiry of several statements, which must all see the same moment. */
static bool hold_still(struct inquiry *inquiry)
{
    return database_execute(&inquiry->reader->database, "BEGIN", &inquiry->error);
}

static bool read_history(struct inquiry *inquiry)
{
    inquiry->query.owner = inquiry->owner;
    inquiry->query.search = inquiry->search;
    return hold_still(inquiry) &&
           history_read(&inquiry->history, &inquiry->reader->transcript,
                        &inquiry->query, &inquiry->error);
}

static void report_history(struct inquiry *inquiry, const char *failure)
{
    inquiry->callback.history(inquiry->context, &inquiry->history, failure);
    history_free(&inquiry->history);
}

void store_history(struct store *store, const struct history_query *query,
                   store_history_read *read, void *context)
{
    inquire(store, &(struct inquiry){
                       .read = read_history,
                       .report = report_history,
                       .callback.history = read,
                       .context = context,
                       .query = *query,
                       .owner = xstrdup(query->owner),
                       .search = query->search != NULL ? xstrdup(query->search) : NULL,
                   });
}

static bool read_audit(struct inquiry *inquiry)
{
    return audit_table_read(&inquiry->reader->database, inquiry->query.since,
                            inquiry->query.most, &inquiry->page, &inquiry->error);
}

static void report_audit(struct inquiry *inquiry, const char *failure)
{
    inquiry->callback.audit(inquiry->context, inquiry->page.events, inquiry->page.count,
                            failure);
    audit_page_free(&inquiry->page);
}

void store_audit(struct store *store, usec since, size_t most, store_audit_read *read,
                 void *context)
{
    inquire(store, &(struct inquiry){
                       .read = read_audit,
                       .report = report_audit,
                       .callback.audit = read,
                       .context = context,
                       .query = {.since = since, .most = most},
                   });
}

static bool read_queue(struct inquiry *inquiry, enum direction direction)
{
    return database_load_queue(&inquiry->reader->database, inquiry->owner, direction,
                               &inquiry->queues[direction], &inquiry->error);
}

static bool read_queues(struct inquiry *inquiry)
{
    return hold_still(inquiry) && read_queue(inquiry, DIRECTION_IN) &&
           read_queue(inquiry, DIRECTION_OUT);
}

static void report_queues(struct inquiry *inquiry, const char *failure)
{
    inquiry->callback.queues(inquiry->context, inquiry->queues, failure);
    queue_free(&inquiry->queues[DIRECTION_IN]);
    queue_free(&inquiry->queues[DIRECTION_OUT]);
}

void store_queues(struct store *store, const char *owner, store_queues_read *read,
                  void *context)
{
    inquire(store, &(struct inquiry){
                       .read = read_queues,
                       .report = report_queues,
                       .callback.queues = read,
                       .context = context,
                       .owner = xstrdup(owner),
                   });
}

/* Beside the database, which is the one folder that a sandbox must let us write. */
static bool make_copy(struct inquiry *inquiry)
{
    const char *path = inquiry->reader->copy_path;

    unlink(path); /* a crash may have left one */
    inquiry->fd = open(path, O_RDONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0600);
    if (inquiry->fd < 0)
        return error_set(&inquiry->error, "%s: %s", path, strerror(errno));

    char *sql = xcheck(sqlite3_mprintf("VACUUM INTO %Q", path));
    const bool made =
        database_execute(&inquiry->reader->database, sql, &inquiry->error);
    sqlite3_free(sql);
    unlink(path);
    return made;
}

static void report_copy(struct inquiry *inquiry, const char *failure)
{
    inquiry->callback.copy(inquiry->context, inquiry->fd, failure);
    if (inquiry->fd >= 0)
        close(inquiry->fd);
}

void store_copy(struct store *store, store_copied *copied, void *context)
{
    inquire(store, &(struct inquiry){
                       .read = make_copy,
                       .report = report_copy,
                       .callback.copy = copied,
                       .context = context,
                   });
}

void store_reader_retain(struct store_reader *reader, struct retention retention)
{
    transcript_retain(&reader->transcript, reader->worker, retention);
}
