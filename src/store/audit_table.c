#include "store/audit_table.h"

#include <stdlib.h>
#include <string.h>

#include "util/alloc.h"

#define AGE_LIMIT (366 * DAY)

enum {
    EVENTS_PER_ACTION = 50000,
    PRUNE_STEP = 256,
};

bool audit_table_add(struct database *database, const struct audit_event *event,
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

bool audit_table_prune(struct database *database, struct error *error)
{
    sqlite3_stmt *drop = database_statement(database, STATEMENT_DROP_OLD_EVENTS, NULL);

    sqlite3_bind_int64(drop, 2, database_date(database) - AGE_LIMIT);
    sqlite3_bind_int(drop, 3, PRUNE_STEP);
    return database_run(database, drop, error);
}

static const char *text_of(sqlite3_stmt *row, int column)
{
    const char *text = (const char *)sqlite3_column_text(row, column);

    return text != NULL ? text : "";
}

static void add_earlier(struct audit_page *page, sqlite3_stmt *row)
{
    char *who = xasprintf("%s%c%s%c%s", text_of(row, 1), '\0', text_of(row, 2), '\0',
                          text_of(row, 3));
    const char *action = who + strlen(who) + 1;

    page->texts[page->count++] = who;
    *--page->events = (struct audit_event){sqlite3_column_int64(row, 0), who, action,
                                           action + strlen(action) + 1};
}

bool audit_table_read(struct database *database, usec since, size_t most,
                      struct audit_page *page, struct error *error)
{
    sqlite3_stmt *rows = database_statement(database, STATEMENT_LATEST_EVENTS, NULL);
    int result;

    page->room = xcalloc(most, sizeof *page->room);
    page->texts = xcalloc(most, sizeof *page->texts);
    page->events = page->room + most;
    sqlite3_bind_int64(rows, 2, GREATER(since, database_date(database) - AGE_LIMIT));
    sqlite3_bind_int64(rows, 3, (int64_t)most);
    while ((result = sqlite3_step(rows)) == SQLITE_ROW)
        add_earlier(page, rows);
    return database_finish(database, rows, result, error);
}

void audit_page_free(struct audit_page *page)
{
    for (size_t i = 0; i < page->count; i++)
        free(page->texts[i]);
    free(page->texts);
    free(page->room);
}
