/* fepctl punch, ipl and read-tape. */
#include <errno.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "fepctl/command.h"
#include "fepctl/input.h"
#include "fepctl/print.h"
#include "job/tape.h"
#include "util/hex.h"

/* Opened when the first byte is read, so that a failure before then costs no file. */
static FILE *copy;
static size_t copied;

static bool cannot_write(const char *path, struct error *error)
{
    return error_set(error, "cannot write %s: %s", path, strerror(errno));
}

static bool read_as_hex(const char *path, struct buffer *hex, struct error *error)
{
    struct buffer bytes = {0};
    const bool whole =
        input_read(path, TAPE_LIMIT, &bytes, error) &&
        (bytes.length <= TAPE_LIMIT ||
         error_set(error, "%s is longer than the limit of %d bytes", path, TAPE_LIMIT));

    hex_encode(buffer_bytes(&bytes), bytes.length, hex);
    buffer_free(&bytes);
    return whole;
}

static enum outcome compose_send(const struct args *args, json_t *request,
                                 struct error *error)
{
    struct buffer hex = {0};

    if (!args_put_number(args, OPTION_LEADER, 0, TAPE_BLANK_LIMIT, request, error) ||
        !args_put_number(args, OPTION_TRAILER, 0, TAPE_BLANK_LIMIT, request, error))
        return OUTCOME_USAGE;
    const bool whole = read_as_hex(args->words[1], &hex, error);
    json_object_set_new(request, "hex", json_string(buffer_text(&hex)));
    buffer_free(&hex);
    return whole ? OUTCOME_DONE : OUTCOME_FAILED;
}

static void show_sent(const struct args *args, const json_t *result)
{
    const long long stops = print_count(result, "stop_codes");

    print_line(stdout, "Sent %lld bytes to %s.", print_count(result, "sent"),
               args->words[0]);
    if (stops > 0)
        print_line(stderr,
                   "fepctl: %lld of them are DC4, which stops a punch that obeys "
                   "codes: check the tape",
                   stops);
}

/* Finds out before the tape moves, and leaves nothing changed. */
static bool check_writable(const struct args *args, struct error *error)
{
    const char *path = args->words[1];
    FILE *trial = fopen(path, "wbx");
    struct stat status;

    if (trial != NULL) {
        fclose(trial);
        unlink(path);
        return true;
    }
    if (errno != EEXIST)
        return cannot_write(path, error);
    if (stat(path, &status) == 0 && S_ISDIR(status.st_mode))
        return error_set(error, "%s is a directory", path);
    if (args->options[OPTION_FORCE] == NULL)
        return error_set(error, "%s exists; --force replaces it", path);
    return access(path, W_OK) == 0 || cannot_write(path, error);
}

static enum outcome compose_read(const struct args *args, json_t *request,
                                 struct error *error)
{
    if (!args_put_number(args, OPTION_COUNT, 1, TAPE_LIMIT, request, error) ||
        !args_put_duration(args, OPTION_WAIT, DAY, request, error) ||
        !args_put_duration(args, OPTION_QUIET, DAY, request, error))
        return OUTCOME_USAGE;
    if (strcmp(args->words[1], "-") == 0) {
        error_set(error, "read-tape needs the name of a file, not -");
        return OUTCOME_USAGE;
    }
    return check_writable(args, error) ? OUTCOME_DONE : OUTCOME_FAILED;
}

/* Flushed at once, so that an interrupt loses nothing that has come. */
static bool append(const struct args *args, const struct buffer *bytes,
                   struct error *error)
{
    const char *path = args->words[1];

    if (copy == NULL)
        copy = fopen(path, args->options[OPTION_FORCE] != NULL ? "wb" : "wbx");
    if (copy == NULL || fwrite(buffer_bytes(bytes), bytes->length, 1, copy) != 1 ||
        fflush(copy) != 0)
        return cannot_write(path, error);
    copied += bytes->length;
    return true;
}

static bool save_part(const struct args *args, const json_t *part, struct error *error)
{
    const json_t *hex = json_object_get(part, "hex");
    struct buffer bytes = {0};
    const bool kept =
        hex_decode(json_string_value(hex), json_string_length(hex), &bytes)
            ? bytes.length == 0 || append(args, &bytes, error)
            : error_set(error, "fepd sent a part of the tape that makes no sense");

    buffer_free(&bytes);
    return kept;
}

static void show_read(const struct args *args, const json_t *result)
{
    print_line(stdout, "Read %lld bytes into %s.", print_count(result, "read"),
               args->words[1]);
}

static bool conclude_read(const struct args *args, const json_t *result,
                          struct error *error)
{
    const char *path = args->words[1];

    if (copy != NULL && fclose(copy) != 0)
        return cannot_write(path, error);
    if (result == NULL && copied > 0)
        return error_set(error, "%s; %s has the %zu bytes that were read", error->text,
                         path, copied);
    if (print_count(result, "errors") > 0)
        return error_set(error, "%s may be wrong: %lld framing errors or breaks came",
                         path, print_count(result, "errors"));
    return result != NULL;
}

const struct command punch_command = {
    .name = "punch",
    .synopsis = "STATION FILE",
    .summary = "punch a file on paper tape",
    .least_words = 2,
    .most_words = 2,
    .options = {[OPTION_LEADER] = true, [OPTION_TRAILER] = true},
    .subject = "station",
    .compose = compose_send,
    .show_result = show_sent,
};

const struct command read_tape_command = {
    .name = "read-tape",
    .synopsis = "STATION FILE",
    .summary = "read a paper tape into a file",
    .least_words = 2,
    .most_words = 2,
    .options = {[OPTION_COUNT] = true,
                [OPTION_WAIT] = true,
                [OPTION_QUIET] = true,
                [OPTION_FORCE] = true},
    .subject = "station",
    .compose = compose_read,
    .show_result = show_read,
    .save_part = save_part,
    .conclude = conclude_read,
};

const struct command ipl_command = {
    .name = "ipl",
    .synopsis = "STATION FILE",
    .summary = "send a 256-byte IPL record",
    .least_words = 2,
    .most_words = 2,
    .subject = "station",
    .compose = compose_send,
    .show_result = show_sent,
};
