/* fepctl backup: the daemon makes the copy, and fepctl writes it as its own user. */
#include <errno.h>
#include <fcntl.h>
#include <libgen.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "fepctl/command.h"
#include "fepctl/print.h"
#include "util/alloc.h"

/* SQLite would apply such a log to the copy; and this may be the live database. */
static bool has_log(const char *path)
{
    char *log = xasprintf("%s-wal", path);
    const bool found = access(log, F_OK) == 0;

    free(log);
    return found;
}

static bool check_target(const struct args *args, struct error *error)
{
    const char *path = args->words[0];
    struct stat status;

    if (strcmp(path, "-") == 0)
        return error_set(error, "backup needs the name of a file, not -");
    if (has_log(path))
        return error_set(error, "%s has a -wal file, so it may be a database in use",
                         path);
    if (lstat(path, &status) != 0)
        return true;
    if (!S_ISREG(status.st_mode))
        return error_set(error, "%s exists, and is not a plain file", path);
    return args->options[OPTION_FORCE] != NULL ||
           error_set(error, "%s exists; --force replaces it", path);
}

static enum outcome compose(const struct args *args, json_t *request,
                            struct error *error)
{
    (void)request;
    return check_target(args, error) ? OUTCOME_DONE : OUTCOME_FAILED;
}

static bool copy_all(int source, int target)
{
    char bytes[64 * 1024];
    off_t done = 0;
    ssize_t length;

    while ((length = pread(source, bytes, sizeof bytes, done)) > 0) {
        const ssize_t written = write(target, bytes, (size_t)length);

        if (written < 0)
            return false;
        done += written;
    }
    return length == 0 && fsync(target) == 0;
}

/* Not every file system can refuse to replace, and not every one has links. */
static bool give_name(const char *draft, const char *path, bool replace)
{
    if (replace)
        return rename(draft, path) == 0;
    return renameat2(AT_FDCWD, draft, AT_FDCWD, path, RENAME_NOREPLACE) == 0 ||
           (errno == EINVAL && link(draft, path) == 0);
}

static void sync_folder(char *path)
{
    const int folder = open(dirname(path), O_RDONLY | O_DIRECTORY | O_CLOEXEC);

    if (folder >= 0) {
        fsync(folder);
        close(folder);
    }
}

/* The file gets its name only once all of it is on disk. */
static bool save_file(const struct args *args, int source, struct error *error)
{
    const char *path = args->words[0];
    char *draft = xasprintf("%s.XXXXXX", path);
    const int target = mkstemp(draft);
    const bool kept = target >= 0 && copy_all(source, target) &&
                      give_name(draft, path, args->options[OPTION_FORCE] != NULL);

    if (!kept)
        error_set(error, "cannot write %s: %s", path, strerror(errno));
    if (target >= 0) {
        close(target);
        unlink(draft);
        sync_folder(draft);
    }
    free(draft);
    return kept;
}

static void show_result(const struct args *args, const json_t *result)
{
    print_line(stdout, "Copied %lld bytes into %s.", print_count(result, "bytes"),
               args->words[0]);
}

const struct command backup_command = {
    .name = "backup",
    .synopsis = "FILE [--force]",
    .summary = "copy the database",
    .least_words = 1,
    .most_words = 1,
    .options = {[OPTION_FORCE] = true},
    .compose = compose,
    .show_result = show_result,
    .save_file = save_file,
};
