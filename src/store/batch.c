#include "store/batch.h"

#include <stdlib.h>
#include <string.h>
#include <sys/queue.h>

#include "store/audit_table.h"
#include "util/alloc.h"

enum change_kind {
    CHANGE_VALUE,
    CHANGE_MESSAGE,
    CHANGE_TRIM,
    CHANGE_TRANSCRIPT,
    CHANGE_AUDIT,
};

struct change {
    STAILQ_ENTRY(change) link;
    enum change_kind kind;
    char *owner;
    enum direction direction;
    enum origin origin;
    int64_t number; /* a value, a message's id or a time */
    size_t confirmed;
    char *text; /* or a value's key */
    size_t length;
    char *who; /* of an audit event, whose action stands as the owner */
};

struct batch {
    STAILQ_HEAD(, change) changes;
};

struct batch *batch_new(void)
{
    struct batch *batch = xcalloc(1, sizeof *batch);

    STAILQ_INIT(&batch->changes);
    return batch;
}

void batch_free(struct batch *batch)
{
    for (struct change *change = STAILQ_FIRST(&batch->changes), *next; change != NULL;
         change = next) {
        next = STAILQ_NEXT(change, link);
        free(change->owner);
        free(change->text);
        free(change->who);
        free(change);
    }
    free(batch);
}

static void add(struct batch *batch, const char *owner, const char *text,
                struct change model)
{
    struct change *change = xcalloc(1, sizeof *change);

    *change = model;
    change->owner = xstrdup(owner);
    change->text = xmemdup(text, model.length);
    STAILQ_INSERT_TAIL(&batch->changes, change, link);
}

void batch_set_value(struct batch *batch, const char *owner, const char *key,
                     int64_t value)
{
    add(batch, owner, key,
        (struct change){.kind = CHANGE_VALUE, .number = value, .length = strlen(key)});
}

void batch_add_message(struct batch *batch, const char *owner, enum direction direction,
                       const struct message *message)
{
    add(batch, owner, message->text,
        (struct change){.kind = CHANGE_MESSAGE,
                        .direction = direction,
                        .origin = message->origin,
                        .number = message->id,
                        .confirmed = message->confirmed,
                        .length = message->length});
}

void batch_trim_queue(struct batch *batch, const char *owner, enum direction direction,
                      int64_t id, size_t confirmed)
{
    add(batch, owner, "",
        (struct change){.kind = CHANGE_TRIM,
                        .direction = direction,
                        .number = id,
                        .confirmed = confirmed});
}

void batch_add_transcript(struct batch *batch, const char *owner,
                          enum direction direction, usec time, const char *text,
                          size_t length)
{
    if (length > 0)
        add(batch, owner, text,
            (struct change){.kind = CHANGE_TRANSCRIPT,
                            .direction = direction,
                            .number = time,
                            .length = length});
}

void batch_add_audit(struct batch *batch, const struct audit_event *event)
{
    add(batch, event->action, event->detail,
        (struct change){.kind = CHANGE_AUDIT,
                        .number = event->time,
                        .length = strlen(event->detail),
                        .who = xstrdup(event->who)});
}

static bool set_value(struct database *database, const struct change *change,
                      struct error *error)
{
    sqlite3_stmt *set =
        database_statement(database, STATEMENT_SET_VALUE, change->owner);

    sqlite3_bind_text(set, 2, change->text, -1, SQLITE_STATIC);
    sqlite3_bind_int64(set, 3, change->number);
    return database_run(database, set, error);
}

static sqlite3_stmt *about_message(struct database *database, enum statement kind,
                                   const struct change *change)
{
    sqlite3_stmt *statement = database_statement(database, kind, change->owner);

    sqlite3_bind_int64(statement, 2, change->direction);
    sqlite3_bind_int64(statement, 3, change->number);
    return statement;
}

static bool add_message(struct database *database, const struct change *change,
                        struct error *error)
{
    sqlite3_stmt *insert = about_message(database, STATEMENT_ADD_MESSAGE, change);

    sqlite3_bind_int64(insert, 4, (int64_t)change->confirmed);
    sqlite3_bind_int64(insert, 5, change->origin);
    sqlite3_bind_blob64(insert, 6, change->text, change->length, SQLITE_STATIC);
    return database_run(database, insert, error);
}

static bool confirm(struct database *database, enum statement kind,
                    const struct change *change, struct error *error)
{
    sqlite3_stmt *statement = about_message(database, kind, change);

    sqlite3_bind_int64(statement, 4, (int64_t)change->confirmed);
    return database_run(database, statement, error);
}

static bool trim_queue(struct database *database, const struct change *change,
                       struct error *error)
{
    return database_run(database,
                        about_message(database, STATEMENT_DROP_MESSAGES, change),
                        error) &&
           database_run(database,
                        about_message(database, STATEMENT_DROP_PROGRESS, change),
                        error) &&
           confirm(database, STATEMENT_CONFIRM_MESSAGE, change, error) &&
           confirm(database, STATEMENT_SET_PROGRESS, change, error);
}

static bool apply(const struct change *change, struct database *database,
                  struct transcript *transcript, struct error *error)
{
    switch (change->kind) {
    case CHANGE_VALUE:
        return set_value(database, change, error);
    case CHANGE_MESSAGE:
        return add_message(database, change, error);
    case CHANGE_TRIM:
        return trim_queue(database, change, error);
    case CHANGE_AUDIT:
        return audit_table_add(database,
                               &(struct audit_event){change->number, change->who,
                                                     change->owner, change->text},
                               error);
    case CHANGE_TRANSCRIPT:
        break;
    }
    const struct piece piece = {change->number, change->direction, change->text,
                                change->length};
    return transcript_add(transcript, change->owner, &piece, error);
}

bool batch_apply(const struct batch *batch, struct database *database,
                 struct transcript *transcript, struct error *error)
{
    for (const struct change *change = STAILQ_FIRST(&batch->changes); change != NULL;
         change = STAILQ_NEXT(change, link))
        if (!apply(change, database, transcript, error))
            return false;
    return true;
}
