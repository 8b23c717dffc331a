#include "store/schema.h"

const char *const schema_migrations[SCHEMA_VERSION] = {
    ("CREATE TABLE state (\n"
     "    owner TEXT NOT NULL COLLATE NOCASE,\n"
     "    key TEXT NOT NULL,\n"
     "    value INTEGER NOT NULL,\n"
     "    PRIMARY KEY (owner, key)\n"
     ") WITHOUT ROWID;\n"
     "CREATE TABLE message (\n"
     "    owner TEXT NOT NULL COLLATE NOCASE,\n"
     "    direction INTEGER NOT NULL,\n"
     "    id INTEGER NOT NULL,\n"
     "    origin INTEGER NOT NULL,\n"
     "    confirmed INTEGER NOT NULL,\n"
     "    text BLOB NOT NULL,\n"
     "    PRIMARY KEY (owner, direction, id)\n"
     ");\n"
     "CREATE TABLE transcript (\n"
     "    owner TEXT NOT NULL COLLATE NOCASE,\n"
     "    number INTEGER NOT NULL,\n"
     "    time INTEGER NOT NULL,\n"
     "    direction INTEGER NOT NULL,\n"
     "    text BLOB NOT NULL,\n"
     "    PRIMARY KEY (owner, number)\n"
     ");\n"
     "CREATE INDEX transcript_by_time ON transcript (time);\n"
     "CREATE INDEX transcript_by_direction ON transcript (owner, direction, "
     "number);\n"
     "CREATE TABLE audit (\n"
     "    time INTEGER NOT NULL,\n"
     "    who TEXT NOT NULL,\n"
     "    action TEXT NOT NULL,\n"
     "    number INTEGER NOT NULL,\n"
     "    detail TEXT NOT NULL,\n"
     "    PRIMARY KEY (action, number)\n"
     ");\n"
     "CREATE INDEX audit_by_time ON audit (time);\n"),
};

#define LAST_NUMBER "(SELECT coalesce(max(number), 0) FROM transcript WHERE owner = ?1)"
#define LAST_EVENT "(SELECT coalesce(max(number), 0) FROM audit WHERE action = ?1)"
/* SQLite writes a whole row to change one column. So how much of a long message is
 * confirmed stands in `state`, under "confirmed/DIRECTION/ID". */
#define IS_LONG "length(text) > 4096"
#define PROGRESS_PREFIX "'confirmed/' || ?2 || '/'"
#define PIECES                                                                         \
    "SELECT number, text, time, direction FROM transcript "                            \
    "INDEXED BY transcript_by_direction WHERE owner = ?1 AND time >= ?2 AND "

/* ?1 is the owner, or an event's action. Each statement finds its rows through an
 * index. */
const char *const schema_statements[STATEMENT_KINDS] = {
    [STATEMENT_SET_VALUE] =
        "REPLACE INTO state (owner, key, value) VALUES (?1, ?2, ?3)",
    [STATEMENT_LOAD_VALUES] = "SELECT key, value FROM state WHERE owner = ?1",

    [STATEMENT_ADD_MESSAGE] =
        "REPLACE INTO message (owner, direction, id, confirmed, origin, text) "
        "VALUES (?1, ?2, ?3, ?4, ?5, ?6)",
    [STATEMENT_DROP_MESSAGES] =
        "DELETE FROM message WHERE owner = ?1 AND direction = ?2 AND id < ?3",
    [STATEMENT_CONFIRM_MESSAGE] =
        "UPDATE message SET confirmed = ?4 "
        "WHERE owner = ?1 AND direction = ?2 AND id = ?3 AND confirmed != ?4 "
        "AND NOT " IS_LONG,
    [STATEMENT_DROP_PROGRESS] =
        "DELETE FROM state WHERE owner = ?1 "
        "AND key BETWEEN " PROGRESS_PREFIX " AND " PROGRESS_PREFIX " || '~' "
        "AND key != " PROGRESS_PREFIX " || ?3",
    [STATEMENT_SET_PROGRESS] =
        "REPLACE INTO state (owner, key, value) "
        "SELECT ?1, " PROGRESS_PREFIX " || id, ?4 FROM message "
        "WHERE owner = ?1 AND direction = ?2 AND id = ?3 AND " IS_LONG,
    [STATEMENT_LOAD_MESSAGES] =
        "SELECT id, origin, coalesce((SELECT value FROM state WHERE owner = ?1 "
        "AND key = " PROGRESS_PREFIX " || id), confirmed), text FROM message "
        "WHERE owner = ?1 AND direction = ?2 ORDER BY id",

    [STATEMENT_NEXT_QUEUE_OWNER] =
        "SELECT owner FROM message WHERE owner > ?1 ORDER BY owner LIMIT 1",

    [STATEMENT_ADD_PIECE] =
        "INSERT INTO transcript (owner, number, time, direction, text) "
        "VALUES (?1, " LAST_NUMBER " + 1, ?2, ?3, ?4)",
    /* The direction's last row, if it is recent, short and ends in mid-line. */
    [STATEMENT_EXTEND_PIECE] =
        "UPDATE transcript SET text = CAST(text || ?4 AS BLOB) WHERE owner = ?1 "
        "AND number = (SELECT max(number) FROM transcript "
        "WHERE owner = ?1 AND direction = ?3) AND number > " LAST_NUMBER " - ?5 "
        "AND time >= ?2 AND length(text) < 256 AND substr(text, -1) != x'0A'",
    [STATEMENT_DROP_SURPLUS_PIECES] =
        "DELETE FROM transcript WHERE rowid IN (SELECT rowid FROM transcript "
        "WHERE owner = ?1 AND number <= " LAST_NUMBER " - ?2 ORDER BY number LIMIT ?3)",
    [STATEMENT_DROP_OLD_PIECES] =
        "DELETE FROM transcript WHERE rowid IN "
        "(SELECT rowid FROM transcript WHERE time < ?2 ORDER BY time LIMIT ?3)",
    [STATEMENT_NEXT_OWNER] =
        "SELECT owner FROM transcript WHERE owner > ?1 ORDER BY owner LIMIT 1",
    [STATEMENT_LAST_PIECE] = "SELECT " LAST_NUMBER,
    [STATEMENT_PIECES_BACKWARD] =
        PIECES "direction = ?3 AND number > " LAST_NUMBER " - ?4 ORDER BY number DESC",
    [STATEMENT_PIECES_FORWARD] =
        PIECES "direction = 0 AND number >= ?3 UNION ALL " PIECES
               "direction = 1 AND number >= ?4 ORDER BY number",

    [STATEMENT_ADD_EVENT] = "INSERT INTO audit (action, number, time, who, detail) "
                            "VALUES (?1, " LAST_EVENT " + 1, ?2, ?3, ?4)",
    [STATEMENT_DROP_SURPLUS_EVENTS] =
        "DELETE FROM audit WHERE action = ?1 AND number <= " LAST_EVENT " - ?2",
    [STATEMENT_LATEST_EVENTS] =
        "SELECT time, who, action, detail FROM audit WHERE time >= ?2 "
        "ORDER BY time DESC, rowid DESC LIMIT ?3",
    [STATEMENT_DROP_OLD_EVENTS] =
        "DELETE FROM audit WHERE rowid IN "
        "(SELECT rowid FROM audit WHERE time < ?2 ORDER BY time LIMIT ?3)",
};
