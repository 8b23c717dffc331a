#include "store/database.h"

#include <errno.h>
#include <string.h>

#include "io/loop.h"

enum {
    LOCK_PATIENCE_MS = 1000
};

bool database_connect(struct database *database, const char *name, int flags,
                      struct error *error)
{
    *database = (struct database){0};
    expiry_clock_init(&database->expiry, loop_now(), loop_wall_time());
    if (sqlite3_open_v2(name, &database->connection, flags, NULL) != SQLITE_OK)
        return database_failed(database, error);
    sqlite3_busy_timeout(database->connection, LOCK_PATIENCE_MS);
    return true;
}

bool database_prepare(struct database *database, struct error *error)
{
    for (size_t i = 0; i < STATEMENT_KINDS; i++)
        if (sqlite3_prepare_v3(database->connection, schema_statements[i], -1,
                               SQLITE_PREPARE_PERSISTENT, &database->statements[i],
                               NULL) != SQLITE_OK)
            return database_failed(database, error);
    return true;
}

void database_close(struct database *database)
{
    for (size_t i = 0; i < STATEMENT_KINDS; i++)
        sqlite3_finalize(database->statements[i]);
    sqlite3_close(database->connection);
    *database = (struct database){0};
}

usec database_date(struct database *database)
{
    return expiry_clock_read(&database->expiry, loop_now(), loop_wall_time());
}

bool database_failed(const struct database *database, struct error *error)
{
    /* SQLite does not note the system's error when it is a commit that fails. */
    const int latest = errno;
    const int noted = sqlite3_system_errno(database->connection);
    const int cause = noted != 0 ? noted : latest;
    const int code = sqlite3_errcode(database->connection);
    const char *words = sqlite3_errmsg(database->connection);

    if (code == SQLITE_BUSY)
        return error_set(error, "the database is locked by another program");
    if (code == SQLITE_FULL)
        return error_set(error, "the disk is full");
    if ((code == SQLITE_IOERR || code == SQLITE_CANTOPEN) && cause != 0)
        return error_set(error, "%s: %s", words, strerror(cause));
    return error_set(error, "%s", words);
}

bool database_execute(struct database *database, const char *sql, struct error *error)
{
    errno = 0;
    return sqlite3_exec(database->connection, sql, NULL, NULL, NULL) == SQLITE_OK ||
           database_failed(database, error);
}

bool database_ask(struct database *database, const char *sql, int64_t *answer,
                  struct error *error)
{
    sqlite3_stmt *statement;
    const bool answered = sqlite3_prepare_v2(database->connection, sql, -1, &statement,
                                             NULL) == SQLITE_OK &&
                          sqlite3_step(statement) == SQLITE_ROW;

    *answer = answered ? sqlite3_column_int64(statement, 0) : 0;
    if (!answered)
        database_failed(database, error);
    sqlite3_finalize(statement);
    return answered;
}

sqlite3_stmt *database_statement(struct database *database, enum statement kind,
                                 const char *owner)
{
    sqlite3_stmt *statement = database->statements[kind];

    sqlite3_bind_text(statement, 1, owner, -1, SQLITE_STATIC);
    return statement;
}

bool database_finish(struct database *database, sqlite3_stmt *statement, int result,
                     struct error *error)
{
    const bool done = result == SQLITE_DONE || result == SQLITE_ROW ||
                      database_failed(database, error);

    sqlite3_reset(statement);
    sqlite3_clear_bindings(statement);
    return done;
}

bool database_run(struct database *database, sqlite3_stmt *statement,
                  struct error *error)
{
    return database_finish(database, statement, sqlite3_step(statement), error);
}

bool database_begin(struct database *database, struct error *error)
{
    int moved = 0;

    /* SQLite would go on committing to a file that no restart can find. */
    sqlite3_file_control(database->connection, "main", SQLITE_FCNTL_HAS_MOVED, &moved);
    if (moved != 0)
        return error_set(error, "the database file has been moved or deleted");
    return database_execute(database, "BEGIN IMMEDIATE", error);
}

bool database_end(struct database *database, bool done, struct error *error)
{
    if (done && database_execute(database, "COMMIT", error))
        return true;
    /* After some failures SQLite has rolled back already, and this one is harmless. */
    sqlite3_exec(database->connection, "ROLLBACK", NULL, NULL, NULL);
    /* On a full disk, this lets the next commit reuse the log's space. */
    sqlite3_wal_checkpoint(database->connection, NULL);
    return false;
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

bool database_load_queue(struct database *database, const char *owner,
                         enum direction direction, struct queue *queue,
                         struct error *error)
{
    sqlite3_stmt *rows = database_statement(database, STATEMENT_LOAD_MESSAGES, owner);
    int result;

    sqlite3_bind_int64(rows, 2, direction);
    while ((result = sqlite3_step(rows)) == SQLITE_ROW)
        load_message(queue, rows);
    return database_finish(database, rows, result, error);
}
