#include "store/dbfile.h"

#include <ctype.h>
#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include "io/folders.h"
#include "io/log.h"
#include "util/alloc.h"
#include "util/buffer.h"
#include "util/error.h"

enum {
    /* In a larger file the transcript is not checked, so that start-up stays quick. */
    WHOLE_CHECK_LIMIT = 32 * 1024 * 1024,
    PAGE_SIZE_OFFSET = 16,
};

struct file {
    off_t size;
    bool has_log; /* a write-ahead log, as a crash leaves */
};

static bool has_log(const char *path)
{
    char *name = xasprintf("%s-wal", path);
    struct stat status;
    const bool found = stat(name, &status) == 0 && status.st_size > 0;

    free(name);
    return found;
}

/* SQLite would take some of these files for empty, and pad others. */
static bool check_header(int fd, const struct file *file, struct error *error)
{
    static const char magic[] = "SQLite format 3";
    uint8_t header[PAGE_SIZE_OFFSET + 2] = {0};
    const ssize_t length = pread(fd, header, sizeof header, 0);

    if (length < 0)
        return error_set(error, "it cannot be read: %s", strerror(errno));
    if (memcmp(header, magic, LESSER((size_t)length, sizeof magic)) != 0)
        return error_set(error, "it is not a database, or its header is damaged");

    /* Big-endian, except that 1 stands for 65536. */
    const int page = header[PAGE_SIZE_OFFSET] << 8 | header[PAGE_SIZE_OFFSET + 1] << 16;
    if (page == 0 || file->size < page || (!file->has_log && file->size % page != 0))
        return error_set(error, "it is damaged: the file has been truncated");
    return true;
}

/*
 * An ordinary connection, even a read-only one, makes -wal and -shm files. An immutable
 * one makes none, but ignores the log. An exclusive one reads the log with its index in
 * memory, and needs no write access if the locks are left out.
 */
static bool connect_gently(struct database *database, const char *path,
                           const struct file *file, struct error *error)
{
    struct buffer uri = {0};

    buffer_add_text(&uri, "file:");
    for (const uint8_t *at = (const uint8_t *)path; *at != '\0'; at++)
        buffer_printf(&uri, isalnum(*at) || *at == '/' ? "%c" : "%%%02X", *at);
    buffer_add_text(&uri, file->has_log ? "?vfs=unix-none" : "?immutable=1");
    const bool connected = database_connect(
        database, buffer_text(&uri), SQLITE_OPEN_READONLY | SQLITE_OPEN_URI, error);
    buffer_free(&uri);
    if (!connected)
        return false;
    sqlite3_db_config(database->connection, SQLITE_DBCONFIG_NO_CKPT_ON_CLOSE, 1, NULL);
    return database_execute(database, "PRAGMA locking_mode = EXCLUSIVE", error);
}

static bool damaged(struct error *error)
{
    return error_set(error, "it is damaged: %s", error->text);
}

static bool check_identity(struct database *database, int *version, struct error *error)
{
    int64_t application;
    int64_t found;
    int64_t tables;

    if (!database_ask(database, "PRAGMA application_id", &application, error) ||
        !database_ask(database, "PRAGMA user_version", &found, error))
        return damaged(error);
    if (application == SCHEMA_APPLICATION_ID && found > SCHEMA_VERSION)
        return error_set(error,
                         "it was made by a newer fepd (schema version %" PRId64
                         "; this one knows %d)",
                         found, SCHEMA_VERSION);
    if (!database_ask(database, "SELECT count(*) FROM sqlite_master", &tables, error))
        return damaged(error);

    const bool blank = application == 0 && found == 0 && tables == 0;
    if (!blank && (application != SCHEMA_APPLICATION_ID || found < 1))
        return error_set(error, "it is another program's database, not fepd's");
    *version = (int)found;
    return true;
}

static int note_verdict(void *context, int count, char **values, char **names)
{
    (void)count;
    (void)names;
    *(bool *)context = *(bool *)context && strcmp(values[0], "ok") == 0;
    return 0;
}

static bool check_pages(struct database *database, const struct file *file,
                        struct error *error)
{
    const char *sql = file->size <= WHOLE_CHECK_LIMIT
                          ? "PRAGMA quick_check(1)"
                          : "PRAGMA quick_check(state); PRAGMA quick_check(message)";
    bool sound = true;

    if (sqlite3_exec(database->connection, sql, note_verdict, &sound, NULL) !=
        SQLITE_OK)
        return database_failed(database, error);
    return sound || error_set(error, "it fails SQLite's integrity check");
}

static bool check_contents(struct database *database, const struct file *file,
                           int version, struct error *error)
{
    /* Preparing the statements shows that every table and column is there. */
    return (check_pages(database, file, error) &&
            (version < SCHEMA_VERSION || database_prepare(database, error))) ||
           damaged(error);
}

/* Decides whether the file may be used, without changing anything.
 * `path` is absolute and free of links, and `fd` is open on it. `version` is that of
 * its schema: 0 if it has none yet. */
static bool inspect_database(const char *path, int fd, int *version,
                             struct error *error)
{
    struct database database = {0};
    struct stat status;

    if (fstat(fd, &status) != 0 || !S_ISREG(status.st_mode))
        return error_set(error, "it is not a regular file");

    const struct file file = {status.st_size, has_log(path)};
    *version = 0;
    if (file.size == 0 && !file.has_log)
        return true;
    const bool usable = check_header(fd, &file, error) &&
                        connect_gently(&database, path, &file, error) &&
                        check_identity(&database, version, error) &&
                        check_contents(&database, &file, *version, error);
    database_close(&database);
    return usable;
}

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
        /* Each commit writes whole pages. An existing file keeps its own size. */
        "PRAGMA page_size = 1024;"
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
