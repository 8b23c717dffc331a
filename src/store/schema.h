/* The tables, a public format that fepd-store(7) describes, and the SQL on them. */
#ifndef STORE_SCHEMA_H
#define STORE_SCHEMA_H

enum {
    SCHEMA_APPLICATION_ID = 0x66657064, /* "fepd" */
    SCHEMA_VERSION = 1,
};

/* Row N takes a database from version N to the next. A released row never changes. */
extern const char *const schema_migrations[SCHEMA_VERSION];

enum statement {
    STATEMENT_SET_VALUE,
    STATEMENT_LOAD_VALUES,
    STATEMENT_ADD_MESSAGE,
    STATEMENT_DROP_MESSAGES,
    STATEMENT_CONFIRM_MESSAGE,
    STATEMENT_LOAD_MESSAGES,
    STATEMENT_ADD_PIECE,
    STATEMENT_DROP_SURPLUS_PIECES,
    STATEMENT_DROP_OLD_PIECES,
    STATEMENT_NEXT_OWNER,
    STATEMENT_LAST_PIECE,
    STATEMENT_PIECES_BACKWARD,
    STATEMENT_PIECES_FORWARD,
    STATEMENT_ADD_EVENT,
    STATEMENT_DROP_SURPLUS_EVENTS,
    STATEMENT_DROP_OLD_EVENTS,
    STATEMENT_LATEST_EVENTS,
    STATEMENT_KINDS,
};

extern const char *const schema_statements[STATEMENT_KINDS];

#endif
