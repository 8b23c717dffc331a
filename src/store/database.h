/* One SQLite connection and its statements. Every call may block. */
#ifndef STORE_DATABASE_H
#define STORE_DATABASE_H

#include <sqlite3.h>
#include <stdint.h>

#include "store/expiry_clock.h"
#include "store/schema.h"
#include "store/store.h"
#include "util/error.h"

/* For every connection. The kernel caches the file too, so 256 kB of pages will do. */
#define DATABASE_MEMORY_SETTINGS "PRAGMA temp_store = MEMORY; PRAGMA cache_size = -256"

struct database {
    sqlite3 *connection;
    sqlite3_stmt *statements[STATEMENT_KINDS];
    struct expiry_clock expiry;
};

/* These two are undone by database_close, even when they fail. */
bool database_connect(struct database *database, const char *name, int flags,
                      struct error *error);
bool database_prepare(struct database *database, struct error *error);
void database_close(struct database *database);

/* The wall time from which the age of a row is reckoned. */
usec database_date(struct database *database);

/* Words the connection's latest failure. Always false. */
bool database_failed(const struct database *database, struct error *error);
bool database_execute(struct database *database, const char *sql, struct error *error);
/* For SQL whose answer is one integer. */
bool database_ask(struct database *database, const char *sql, int64_t *answer,
                  struct error *error);

/* The statement, with `owner` as its first parameter. Nothing bound is copied. */
sqlite3_stmt *database_statement(struct database *database, enum statement kind,
                                 const char *owner);
/* Releases a statement; `result` is what its last step gave. */
bool database_finish(struct database *database, sqlite3_stmt *statement, int result,
                     struct error *error);
/* Runs and releases a statement that gives no rows. */
bool database_run(struct database *database, sqlite3_stmt *statement,
                  struct error *error);

bool database_begin(struct database *database, struct error *error);
/* Commits if the work was `done`. Otherwise, or if that fails, rolls it all back. */
bool database_end(struct database *database, bool done, struct error *error);

/* Makes a queue of the rows that the database has for it. */
bool database_load_queue(struct database *database, const char *owner,
                         enum direction direction, struct queue *queue,
                         struct error *error);

#endif
