#include "store/dbfile.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include "io/folders.h"
#include "io/log.h"
#include "store/inspect.h"
#include "util/alloc.h"

/* flock is apart from SQLite's own locks, so other programs can still read. */
static bool lock(struct dbfile *file, const char *path, struct error *error)
{
    file->lock = open(path, O_RDWR | O_CREAT | O_CLOEXEC | O_NOCTTY, 0600);
    if (file->lock < 0)
        return error_set(error, "%s", strerror(errno));
    if (flock(file->lock, LOCK_EX | LOCK_NB) == 0)
        return true;
    if (errno == EWOULDBLOCK)
        return error_set(error, "it is in use by another fepd");
    return error_set(error, "it cannot be locked: %s", strerror(errno));
}

static bool migrate(struct database *database, int version, struct error *error)
{
    char stamp[96];

    if (version == SCHEMA_VERSION)
        return true;
    snprintf(stamp, sizeof stamp,
             "PRAGMA application_id = %d; PRAGMA user_version = %d",
             SCHEMA_APPLICATION_ID, SCHEMA_VERSION);

    bool done = database_begin(database, error);
    for (; done && version < SCHEMA_VERSION; version++)
        done = database_execute(database, schema_migrations[version], error);
    return database_end(database, done && database_execute(database, stamp, error),
                        error);
}

/* SQLite gives a new -wal or -shm file the database's mode, but leaves an old one. */
static void close_to_others(const char *path)
{
    static const char *const suffixes[] = {"", "-wal", "-shm"};

    for (size_t i = 0; i < COUNT(suffixes); i++) {
        char *name = xasprintf("%s%s", path, suffixes[i]);
        struct stat status;

        if (stat(name, &status) == 0 && (status.st_mode & (S_IRWXG | S_IRWXO)) != 0) {
            if (chmod(name, status.st_mode & S_IRWXU) == 0)
                log_warning("%s was open to other users, and no longer is", name);
            else
                log_warning("cannot close %s to other users: %s", name,
                            strerror(errno));
        }
        free(name);
    }
}

static bool open_locked(struct dbfile *file, const char *path, struct error *error)
{
    static const char settings[] =
        "PRAGMA journal_mode = WAL;"
        "PRAGMA synchronous = FULL;"
        "PRAGMA journal_size_limit = 8388608;" DATABASE_MEMORY_SETTINGS;
    struct database *database = &file->database;
    int version;

    if (!inspect_database(path, file->lock, &version, error))
        return error_set(error, "%s; it has been left untouched", error->text);
    close_to_others(path);
    return database_connect(database, path, SQLITE_OPEN_READWRITE, error) &&
           database_execute(database, settings, error) &&
           migrate(database, version, error) && database_prepare(database, error);
}

static bool open_file(struct dbfile *file, const char *path, struct error *error)
{
    if (!folders_make(path, error) || !lock(file, path, error))
        return false;

    /* The log lies beside the real file. */
    char *real_path = realpath(path, NULL);
    if (real_path == NULL)
        return error_set(error, "%s", strerror(errno));
    const bool opened = open_locked(file, real_path, error);
    free(real_path);
    return opened;
}

bool dbfile_open(struct dbfile *file, const char *path, struct error *error)
{
    *file = (struct dbfile){.lock = -1};
    if (open_file(file, path, error))
        return true;
    dbfile_close(file);
    return error_set(error, "cannot use the database %s: %s", path, error->text);
}

void dbfile_close(struct dbfile *file)
{
    /* In this order: closing any descriptor of the file drops SQLite's locks on it. */
    database_close(&file->database);
    if (file->lock >= 0)
        close(file->lock);
}
