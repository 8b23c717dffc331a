#include "store/ledger.h"

#include "io/loop.h"

#define AGE_LIMIT (366 * DAY)

enum {
    EVENTS_PER_ACTION = 50000,
    PRUNE_STEP = 256,
};

bool ledger_add(struct database *database, const struct audit_event *event,
                struct error *error)
{
    sqlite3_stmt *insert =
        database_statement(database, STATEMENT_ADD_EVENT, event->action);

    sqlite3_bind_int64(insert, 2, event->time);
    sqlite3_bind_text(insert, 3, event->who, -1, SQLITE_STATIC);
    sqlite3_bind_text(insert, 4, event->detail, -1, SQLITE_STATIC);
    if (!database_run(database, insert, error))
        return false;

    sqlite3_stmt *drop =
        database_statement(database, STATEMENT_DROP_SURPLUS_EVENTS, event->action);
    sqlite3_bind_int(drop, 2, EVENTS_PER_ACTION);
    return database_run(database, drop, error);
}

bool ledger_prune(struct database *database, struct error *error)
{
    sqlite3_stmt *drop = database_statement(database, STATEMENT_DROP_OLD_EVENTS, NULL);

    sqlite3_bind_int64(drop, 2, loop_wall_time() - AGE_LIMIT);
    sqlite3_bind_int(drop, 3, PRUNE_STEP);
    return database_run(database, drop, error);
}
