#include "fepctl/form.h"

#include <errno.h>
#include <string.h>

#include "fepctl/call.h"
#include "fepctl/print.h"
#include "presentation/form.h"
#include "util/decode.h"
#include "util/usec.h"
#include "util/utf8.h"

enum {
    /* More than this is too long even in UTF-32, and all CR LF. */
    FILE_LIMIT = 8 * FORM_SIZE_LIMIT + 4
};

static bool read_bytes(FILE *file, struct buffer *bytes, struct error *error)
{
    char block[BUFSIZ];

    for (size_t length; (length = fread(block, 1, sizeof block, file)) > 0;) {
        buffer_add(bytes, block, length);
        if (bytes->length > FILE_LIMIT)
            return error_set(error, "a form's file is at most %d KiB",
                             FORM_SIZE_LIMIT / 1024);
    }
    return !ferror(file) || error_set(error, "%s", strerror(errno));
}

static bool read_file(const char *path, struct buffer *bytes, struct error *error)
{
    FILE *file = strcmp(path, "-") == 0 ? stdin : fopen(path, "rb");

    if (file == NULL)
        return error_set(error, "%s: %s", path, strerror(errno));
    const bool whole = read_bytes(file, bytes, error);
    if (file != stdin)
        fclose(file);
    return whole || error_set(error, "%s: %s", path, error->text);
}

/* JSON holds only UTF-8. Any other byte goes as U+FFFD, and fepd names its line. */
static void put_text(json_t *request, const char *key, const char *text, size_t length)
{
    struct buffer valid = {0};
    uint32_t character;

    for (size_t at = 0; at < length; utf8_add(&valid, character))
        at += utf8_next(text + at, length - at, &character);
    json_object_set_new(request, key, json_stringn(buffer_text(&valid), valid.length));
    buffer_free(&valid);
}

static bool put_file(const char *path, json_t *request, struct error *error)
{
    struct buffer bytes = {0};
    struct buffer text = {0};
    int line;
    const bool read = read_file(path, &bytes, error) &&
                      (decode_text(&bytes, &text, &line, error) ||
                       error_set(error, "%s:%d: %s", path, line, error->text));

    put_text(request, "file", path, strlen(path));
    put_text(request, "text", buffer_text(&text), text.length);
    buffer_free(&bytes);
    buffer_free(&text);
    return read;
}

enum outcome form_compose(const struct call *call, json_t *request, struct error *error)
{
    if (!call_put_duration(call, OPTION_TIMEOUT, 365 * DAY, request, error))
        return OUTCOME_USAGE;
    return put_file(call->words[1], request, error) ? OUTCOME_DONE : OUTCOME_FAILED;
}

void form_show(const struct call *call, const json_t *result)
{
    json_t *fields = json_object_get(result, "fields");

    (void)call;
    for (void *at = json_object_iter(fields); at;
         at = json_object_iter_next(fields, at)) {
        const char *value = json_string_value(json_object_iter_value(at));

        print_line(stdout, "%s=%s", json_object_iter_key(at),
                   value != NULL ? value : "");
    }
}
