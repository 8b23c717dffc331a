#include "store/transcript.h"

#include <stdlib.h>
#include <string.h>

#include "store/worker.h"
#include "util/alloc.h"

/* A row expires by the time of its first character, so it does not grow for long. */
#define EXTENSION_TIME MINUTE

enum {
    PRUNE_STEP = 256 /* rows */
};

struct ruling {
    struct task task;
    struct transcript *transcript;
    struct retention retention;
};

static void run_ruling(void *context)
{
    const struct ruling *ruling = context;

    ruling->transcript->retention = ruling->retention;
}

void transcript_retain(struct transcript *transcript, struct worker *worker,
                       struct retention retention)
{
    struct ruling *ruling = xcalloc(1, sizeof *ruling);

    *ruling = (struct ruling){
        .task = {.run = run_ruling, .done = free, .context = ruling},
        .transcript = transcript,
        .retention = retention,
    };
    worker_add(worker, &ruling->task);
}

usec transcript_horizon(const struct transcript *transcript)
{
    return database_date(transcript->database) - transcript->retention.age;
}

static bool drop_surplus(struct transcript *transcript, const char *owner, int most,
                         struct error *error)
{
    sqlite3_stmt *drop =
        database_statement(transcript->database, STATEMENT_DROP_SURPLUS_PIECES, owner);

    sqlite3_bind_int(drop, 2, transcript->retention.rows);
    sqlite3_bind_int(drop, 3, most);
    return database_run(transcript->database, drop, error);
}

static bool add_row(struct transcript *transcript, const char *owner,
                    const struct piece *piece, struct error *error)
{
    sqlite3_stmt *insert =
        database_statement(transcript->database, STATEMENT_ADD_PIECE, owner);

    sqlite3_bind_int64(insert, 2, piece->time);
    sqlite3_bind_int64(insert, 3, piece->direction);
    sqlite3_bind_blob64(insert, 4, piece->text, piece->length, SQLITE_STATIC);
    transcript->added++;
    return database_run(transcript->database, insert, error) &&
           drop_surplus(transcript, owner, 1, error);
}

/*
 * Keys and their echoes come one to a commit. Joined to the row that began their line,
 * they cost one page, and no row or index entry. A later line always has a row of its
 * own, which gives it its time and its place among the other direction's lines.
 */
bool transcript_add(struct transcript *transcript, const char *owner,
                    const struct piece *piece, struct error *error)
{
    sqlite3_stmt *extend =
        database_statement(transcript->database, STATEMENT_EXTEND_PIECE, owner);
    const char *end = memchr(piece->text, '\n', piece->length);
    const size_t length = end != NULL ? (size_t)(end - piece->text) + 1 : piece->length;
    struct piece rest = *piece;

    sqlite3_bind_int64(extend, 2,
                       piece->time -
                           LESSER(EXTENSION_TIME, transcript->retention.age / 100));
    sqlite3_bind_int64(extend, 3, piece->direction);
    sqlite3_bind_blob64(extend, 4, piece->text, length, SQLITE_STATIC);
    sqlite3_bind_int(extend, 5, LESSER(transcript->retention.rows, 2));
    if (!database_run(transcript->database, extend, error))
        return false;
    if (sqlite3_changes(transcript->database->connection) > 0) {
        rest.text += length;
        rest.length -= length;
    }
    return rest.length == 0 || add_row(transcript, owner, &rest, error);
}

/* The step grows with what was added, so that no traffic can outrun it. */
static bool drop_old(struct transcript *transcript, struct error *error)
{
    sqlite3_stmt *drop =
        database_statement(transcript->database, STATEMENT_DROP_OLD_PIECES, NULL);

    sqlite3_bind_int64(drop, 2, transcript_horizon(transcript));
    sqlite3_bind_int64(drop, 3, PRUNE_STEP + transcript->added);
    transcript->added = 0;
    return database_run(transcript->database, drop, error);
}

/* After the last owner, `owner` is left empty, which comes before the first. */
static bool find_next_owner(struct transcript *transcript, struct buffer *owner,
                            struct error *error)
{
    sqlite3_stmt *next = database_statement(transcript->database, STATEMENT_NEXT_OWNER,
                                            buffer_text(&transcript->swept));
    const int result = sqlite3_step(next);

    if (result == SQLITE_ROW) {
        const void *name = sqlite3_column_blob(next, 0);

        buffer_add(owner, name, (size_t)sqlite3_column_bytes(next, 0));
    }
    return database_finish(transcript->database, next, result, error);
}

/* Visits the owners in turn, for the surplus that a lowered limit leaves. */
static bool sweep(struct transcript *transcript, struct error *error)
{
    struct buffer owner = {0};
    const bool done = find_next_owner(transcript, &owner, error) &&
                      drop_surplus(transcript, buffer_text(&owner), PRUNE_STEP, error);

    if (done && sqlite3_changes(transcript->database->connection) < PRUNE_STEP) {
        buffer_clear(&transcript->swept);
        buffer_add_text(&transcript->swept, buffer_text(&owner));
    }
    buffer_free(&owner);
    return done;
}

bool transcript_prune(struct transcript *transcript, struct error *error)
{
    return drop_old(transcript, error) && sweep(transcript, error);
}

void transcript_free(struct transcript *transcript)
{
    buffer_free(&transcript->swept);
}
