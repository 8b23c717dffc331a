#include <dirent.h>
#include <signal.h>
#include <sqlite3.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

#include "io/loop.h"
#include "store/reading.h"
#include "support/test.h"
#include "util/alloc.h"

/* The name would mislead a careless URI. */
#define PATH "new/a?b%41#.db"
#define DOCK "station/dock"

static char folder[] = "/tmp/fepd-test-XXXXXX";
static struct retention retention = {30 * DAY, 1000};
static struct store *store;
static struct error error;
static struct buffer answer;
static int answers;

static void open_store(void)
{
    store = store_open(PATH, retention, &error);
    ck_assert_msg(store != NULL, "%s", error.text);
}

static void reopen(void)
{
    store_close(store);
    open_store();
}

static void begin(void)
{
    ck_assert(mkdtemp(folder) != NULL && chdir(folder) == 0);
    loop_init();
    open_store();
}

static void end(void)
{
    store_close(store);
    unlink(PATH);
    unlink(PATH "-wal");
    unlink(PATH "-shm");
    ck_assert(rmdir("new") == 0 && rmdir(folder) == 0);
}

static const char *await_answer(void)
{
    buffer_clear(&answer);
    for (answers = 0; answers == 0;)
        loop_run_once();
    return buffer_text(&answer);
}

static void committed(void *context, const char *failure)
{
    (void)context;
    buffer_add_text(&answer, failure != NULL ? failure : "stored");
    answers++;
}

static const char *commit(struct batch *batch)
{
    store_commit(store, batch, committed, NULL);
    return await_answer();
}

static void must_commit(struct batch *batch)
{
    ck_assert_str_eq(commit(batch), "stored");
}

static void history_read(void *context, struct history *found, const char *failure)
{
    const struct history_line *lines = found->lines;

    (void)context;
    ck_assert_pstr_eq(failure, NULL);
    for (size_t i = 0; i < found->count; i++) {
        buffer_add_byte(&answer, lines[i].direction == DIRECTION_IN ? '<' : '>');
        buffer_add(&answer, lines[i].text, lines[i].length);
    }
    answers++;
}

static const char *history(size_t most)
{
    store_history(store, &(struct history_query){DOCK, .most = most}, history_read,
                  NULL);
    return await_answer();
}

static struct batch *saying(enum direction direction, const char *text)
{
    struct batch *batch = batch_new();

    batch_add_transcript(batch, DOCK, direction, loop_wall_time(), text, strlen(text));
    return batch;
}

/* As another program would. Gives the first integer of the answer. */
static int sql(const char *text)
{
    sqlite3 *other;
    char **table;
    int rows;

    ck_assert_int_eq(sqlite3_open(PATH, &other), SQLITE_OK);
    ck_assert_int_eq(sqlite3_get_table(other, text, &table, &rows, NULL, NULL), 0);
    const int first = rows > 0 ? (int)strtol(table[1], NULL, 10) : 0;
    sqlite3_free_table(table);
    sqlite3_close(other);
    return first;
}

static void value_found(void *context, const char *key, int64_t value)
{
    buffer_printf(context, "%s=%lld ", key, (long long)value);
}

TEST(values_outlast_the_process_in_a_private_file)
{
    struct batch *batch = batch_new();
    struct stat status;

    begin();
    batch_set_value(batch, DOCK, "bytes", 1);
    batch_set_value(batch, DOCK, "bytes", 5000000000);
    batch_set_value(batch, "line/dock", "disabled", 1);
    store_commit(store, batch, committed, NULL);
    reopen();
    ck_assert(store_load_values(store, "station/Dock", value_found, &answer, &error));
    ck_assert_str_eq(buffer_text(&answer), "storedbytes=5000000000 ");
    ck_assert_int_eq(stat(PATH, &status), 0);
    ck_assert_int_eq(status.st_mode & 0777, 0600);
    ck_assert_int_eq(sql("PRAGMA application_id"), 1717923940);
    ck_assert_int_eq(sql("PRAGMA user_version"), 1);
    end();
}

TEST(a_queue_resumes_where_it_was_confirmed)
{
    struct batch *batch = batch_new();
    struct queue queue = {.last_id = 40};
    size_t length;

    begin();
    queue_add(&queue, ORIGIN_CLIENT, "gone", 4);
    queue_add(&queue, ORIGIN_MESSAGE, "ab\0cd", 5);
    queue_add(&queue, ORIGIN_HOST, "old", 3);
    for (struct message *message = queue.head; message != NULL; message = message->next)
        batch_add_message(batch, DOCK, DIRECTION_OUT, message);
    memcpy(queue.tail->text, "new", 3);
    batch_add_message(batch, DOCK, DIRECTION_OUT, queue.tail);
    batch_add_message(batch, DOCK, DIRECTION_IN, queue.head);
    batch_trim_queue(batch, DOCK, DIRECTION_OUT, 42, 1);
    must_commit(batch);
    queue_free(&queue);

    reopen();
    ck_assert(store_load_queue(store, DOCK, DIRECTION_OUT, &queue, &error));
    ck_assert_mem_eq(queue_peek(&queue, &length), "b\0cd", 4);
    ck_assert(queue.head->id == 42 && queue.head->origin == ORIGIN_MESSAGE);
    ck_assert(queue.bytes == 7 && queue.last_id == 43 && !queue_has_taken(&queue));
    ck_assert_mem_eq(queue.tail->text, "new", 3);
    queue_free(&queue);

    batch = batch_new();
    batch_trim_queue(batch, DOCK, DIRECTION_OUT, INT64_MAX, 0);
    must_commit(batch);
    ck_assert_int_eq(sql("SELECT count(*) FROM message WHERE direction = 1"), 0);
    ck_assert_int_eq(sql("SELECT count(*) FROM message"), 1);
    end();
}

TEST(history_joins_pieces_into_lines)
{
    begin();
    ck_assert_str_eq(history(9), "");
    must_commit(saying(DIRECTION_OUT, "one\n\ntw"));
    must_commit(saying(DIRECTION_IN, "ye"));
    must_commit(saying(DIRECTION_OUT, "o\nthr"));
    must_commit(saying(DIRECTION_IN, "s\n"));
    ck_assert_str_eq(history(SIZE_MAX), ">one>>two<yes>thr");
    ck_assert_str_eq(history(4), ">>two<yes>thr");
    ck_assert_str_eq(history(3), ">two<yes>thr");
    ck_assert_str_eq(history(1), ">thr");
    ck_assert_str_eq(history(0), "");
    end();
}

TEST(keys_and_their_echoes_join_their_line)
{
    begin();
    must_commit(saying(DIRECTION_OUT, "$ "));
    for (const char *key = "pwd\n"; *key != '\0'; key++) {
        must_commit(saying(DIRECTION_IN, (char[]){*key, '\0'}));
        must_commit(saying(DIRECTION_OUT, (char[]){*key, '\0'}));
    }
    ck_assert_int_eq(sql("SELECT count(*) FROM transcript"), 2);
    must_commit(saying(DIRECTION_OUT, "/us"));
    must_commit(saying(DIRECTION_IN, "x"));
    must_commit(saying(DIRECTION_OUT, "r\n$ "));
    ck_assert_str_eq(history(9), ">$ pwd<pwd>/usr<x>$ ");
    ck_assert_int_eq(sql("SELECT count(*) FROM transcript WHERE typeof(text) = 'blob'"),
                     5);
    end();
}

TEST(each_station_keeps_its_latest_rows)
{
    retention.rows = 2;
    begin();
    sql("INSERT INTO transcript VALUES ('station/quiet', 1, 9e18, 0, 'kept')");
    must_commit(saying(DIRECTION_IN, "a\n"));
    must_commit(saying(DIRECTION_OUT, "b\n"));
    must_commit(saying(DIRECTION_IN, "c\n"));
    ck_assert_str_eq(history(9), ">b<c");
    ck_assert_int_eq(sql("SELECT count(*) FROM transcript"), 3);
    end();
}

/* Round 0 has rows that are too old, and round 1 too many. */
TEST_EACH(a_surplus_is_hidden_at_once_and_deleted_in_steps, 2)
{
    char *fill = xasprintf(
        "WITH n(i) AS (VALUES (1) UNION ALL SELECT i + 1 FROM n WHERE i < 20000) "
        "INSERT INTO transcript SELECT '" DOCK "', i, "
        "CASE WHEN i < %d THEN 1 ELSE 9e18 END, 0, i || char(10) FROM n",
        _i == 0 ? 19999 : 0);

    retention.rows = _i == 0 ? 100000 : 2;
    begin();
    sql(fill);
    free(fill);
    ck_assert_str_eq(history(9), "<19999<20000");
    reopen();
    const int left = sql("SELECT count(*) FROM transcript");
    ck_assert(left > 2 && left < 20000);
    for (int i = 0; i < 20; i++)
        must_commit(batch_new());
    ck_assert_int_eq(sql("SELECT count(*) FROM transcript"), 2);
    end();
}

TEST(a_reader_is_no_obstacle_and_a_writer_a_passing_one)
{
    sqlite3 *other;

    begin();
    sqlite3_open(PATH, &other);
    ck_assert_int_eq(sqlite3_exec(other, "BEGIN; SELECT * FROM state", 0, 0, 0), 0);
    must_commit(saying(DIRECTION_IN, "a"));
    ck_assert_int_eq(sqlite3_exec(other, "END; BEGIN IMMEDIATE", 0, 0, 0), 0);
    ck_assert_str_eq(commit(saying(DIRECTION_IN, "b")),
                     "the database is locked by another program");
    sqlite3_close(other);
    must_commit(saying(DIRECTION_IN, "c"));
    ck_assert_str_eq(history(9), "<ac");
    end();
}

TEST(a_commit_that_does_not_fit_is_rolled_back_whole)
{
    static const char large[1000000];
    struct batch *batch = saying(DIRECTION_IN, "lost");

    begin();
    setrlimit(RLIMIT_FSIZE, &(struct rlimit){sizeof large / 2, RLIM_INFINITY});
    batch_add_transcript(batch, DOCK, DIRECTION_OUT, NEVER, large, sizeof large);
    ck_assert_str_eq(commit(batch), "disk I/O error: File too large");
    must_commit(saying(DIRECTION_IN, "kept"));
    ck_assert_str_eq(history(9), "<kept");
    end();
}

TEST(nothing_is_called_stored_in_a_deleted_file)
{
    begin();
    unlink(PATH);
    ck_assert_str_eq(commit(saying(DIRECTION_IN, "a")),
                     "the database file has been moved or deleted");
    end();
}

TEST(a_second_daemon_is_refused)
{
    begin();
    ck_assert_ptr_null(store_open(PATH, retention, &error));
    assert_contains(error.text, PATH ": it is in use by another fepd");
    must_commit(batch_new());
    end();
}

/* Leaves the change in the write-ahead log alone. */
static void crash_after(const char *text)
{
    sqlite3 *other;
    int status;

    if (fork() == 0) {
        sqlite3_open(PATH, &other);
        sqlite3_exec(other, text, NULL, NULL, NULL);
        raise(SIGKILL);
    }
    ck_assert(wait(&status) > 0 && access(PATH "-wal", F_OK) == 0);
}

TEST(the_log_of_a_crash_is_recovered)
{
    begin();
    store_close(store);
    crash_after("INSERT INTO transcript VALUES ('" DOCK "', 1, 9e18, 0, 'kept')");
    open_store();
    ck_assert_str_eq(history(9), "<kept");
    end();
}

/* The name and contents of every file. */
static void photograph(struct buffer *picture)
{
    struct dirent **entries;
    const int count = scandir("new", &entries, NULL, alphasort);

    for (int i = 0; i < count; i++) {
        char *path = xasprintf("new/%s", entries[i]->d_name);
        FILE *file = xcheck(fopen(path, "r"));

        buffer_add_text(picture, path);
        for (int byte; (byte = getc(file)) != EOF;)
            buffer_add_byte(picture, (uint8_t)byte);
        fclose(file);
        free(path);
        free(entries[i]);
    }
    free(entries);
}

static const struct {
    const char *cause;
    const char *sql;
    const char *crash;
    long scribble; /* an offset */
    long size;     /* -1 for none at all */
} spoilers[] = {
    {"newer fepd (schema version 2;", .sql = "PRAGMA user_version = 2"},
    {"newer fepd (schema version 7;", .crash = "PRAGMA user_version = 7"},
    {"another program's", .sql = "PRAGMA application_id = 0; PRAGMA user_version = 0"},
    {"another program's", .crash = "PRAGMA application_id = 5"},
    {"damaged: no such table", .sql = "DROP TABLE message"},
    {"not a database", .scribble = 1},
    {"damaged", .scribble = 100},
    {"damaged", .scribble = 4 * 4096},
    {"damaged", .crash = "REPLACE INTO state VALUES (1, 2, 3)", .scribble = 2 * 4096},
    {"truncated", .size = 1},
    {"truncated", .size = 7 * 4096 - 1},
    {"damaged", .size = 2 * 4096},
    {"truncated", .crash = "REPLACE INTO state VALUES (1, 2, 3)", .size = -1},
};

TEST_EACH(an_unusable_file_is_left_untouched, COUNT(spoilers))
{
    static struct buffer before;
    static struct buffer after;

    begin();
    store_close(store);
    if (spoilers[_i].sql != NULL)
        sql(spoilers[_i].sql);
    if (spoilers[_i].crash != NULL)
        crash_after(spoilers[_i].crash);
    if (spoilers[_i].size != 0)
        ck_assert_int_eq(truncate(PATH, GREATER(spoilers[_i].size, 0)), 0);
    if (spoilers[_i].scribble != 0) {
        FILE *file = xcheck(fopen(PATH, "r+"));

        fseek(file, spoilers[_i].scribble, SEEK_SET);
        fputs("scribbled over", file);
        fclose(file);
    }

    photograph(&before);
    store = store_open(PATH, retention, &error);
    photograph(&after);
    ck_assert_ptr_null(store);
    assert_contains(error.text, spoilers[_i].cause);
    ck_assert_uint_eq(after.length, before.length);
    ck_assert(memcmp(buffer_bytes(&after), buffer_bytes(&before), after.length) == 0);
    end();
}
