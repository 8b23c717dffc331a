#include "store/inspect.h"

#include <ctype.h>
#include <errno.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "store/database.h"
#include "util/alloc.h"
#include "util/buffer.h"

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

bool inspect_database(const char *path, int fd, int *version, struct error *error)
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
