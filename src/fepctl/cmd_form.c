/* fepctl form: reads a form's file, and prints the reply. */
#include "admin/reply.h"
#include "fepctl/command.h"
#include "fepctl/input.h"
#include "fepctl/print.h"
#include "text/form.h"
#include "util/decode.h"
#include "util/usec.h"

enum {
    FILE_LIMIT = DECODE_MOST_BYTES(FORM_SIZE_LIMIT)
};

static bool read_file(const char *path, struct buffer *bytes, struct error *error)
{
    return input_read(path, FILE_LIMIT, bytes, error) &&
           (bytes->length <= FILE_LIMIT ||
            error_set(error, "%s: a form's file is at most %d KiB", path,
                      FORM_SIZE_LIMIT / 1024));
}

static bool put_file(const char *path, json_t *request, struct error *error)
{
    struct buffer bytes = {0};
    struct buffer text = {0};
    int line;
    const bool read = read_file(path, &bytes, error) &&
                      (decode_text(DECODE_SOURCE, &bytes, &text, &line, error) ||
                       error_set(error, "%s:%d: %s", path, line, error->text));

    reply_set_string(request, "file", path);
    json_object_set_new(request, "text", reply_bytes(buffer_text(&text), text.length));
    buffer_free(&bytes);
    buffer_free(&text);
    return read;
}

static enum outcome compose(const struct args *args, json_t *request,
                            struct error *error)
{
    if (!args_put_duration(args, OPTION_TIMEOUT, 365 * DAY, request, error))
        return OUTCOME_USAGE;
    return put_file(args->words[1], request, error) ? OUTCOME_DONE : OUTCOME_FAILED;
}

static void show_result(const struct args *args, const json_t *result)
{
    json_t *fields = json_object_get(result, "fields");

    (void)args;
    for (void *at = json_object_iter(fields); at;
         at = json_object_iter_next(fields, at)) {
        const char *value = json_string_value(json_object_iter_value(at));

        print_line(stdout, "%s=%s", json_object_iter_key(at),
                   value != NULL ? value : "");
    }
}

const struct command form_command = {
    .name = "form",
    .synopsis = "STATION FILE [-t TIME]",
    .summary = "show a form, and print the operator's reply",
    .least_words = 2,
    .most_words = 2,
    .options = {[OPTION_TIMEOUT] = true},
    .subject = "station",
    .compose = compose,
    .show_result = show_result,
};
