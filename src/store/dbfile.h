/* The database file: made, locked against a second daemon, checked and migrated. */
#ifndef STORE_DBFILE_H
#define STORE_DBFILE_H

#include "store/database.h"

struct dbfile {
    struct database database;
    int lock;
};

bool dbfile_open(struct dbfile *file, const char *path, struct error *error);
void dbfile_close(struct dbfile *file);

#endif
