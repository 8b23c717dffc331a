#include "store/stored_queue.h"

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

bool stored_queue_load(struct database *database, const char *owner,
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
