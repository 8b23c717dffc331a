#include "fepctl/print.h"

#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

#include "util/alloc.h"
#include "util/usec.h"
#include "util/utf8.h"

static void add_escaped(struct buffer *escaped, const char *text, size_t length)
{
    for (const char *tab; (tab = memchr(text, '\t', length)) != NULL; text = tab + 1) {
        utf8_add_escaped(escaped, text, (size_t)(tab - text));
        buffer_add_byte(escaped, '\t');
        length -= (size_t)(tab - text) + 1;
    }
    utf8_add_escaped(escaped, text, length);
}

void print_line(FILE *file, const char *format, ...)
{
    struct buffer escaped = {0};
    va_list arguments;

    va_start(arguments, format);
    char *text = xvasprintf(format, arguments);
    va_end(arguments);
    add_escaped(&escaped, text, strlen(text));
    fprintf(file, "%s\n", buffer_text(&escaped));
    buffer_free(&escaped);
    free(text);
}

void print_json(const json_t *value, bool indented)
{
    const size_t layout = indented ? JSON_INDENT(2) : 0;
    char *text =
        xcheck(json_dumps(value, layout | JSON_ENSURE_ASCII | JSON_REAL_PRECISION(15)));

    /* DEL is the one control that Jansson leaves as it is. */
    for (const char *at = text; *at != '\0'; at++) {
        if (*at == '\x7f')
            fputs("\\u007F", stdout);
        else
            putchar(*at);
    }
    putchar('\n');
    free(text);
}

void print_add_value(struct buffer *text, const json_t *value)
{
    if (json_is_string(value))
        add_escaped(text, json_string_value(value), json_string_length(value));
    else if (json_is_integer(value))
        buffer_printf(text, "%" JSON_INTEGER_FORMAT, json_integer_value(value));
    else
        buffer_add_byte(text, '-');
}

const char *print_member(const json_t *object, const char *key)
{
    return json_string_value(json_object_get(object, key));
}

long long print_count(const json_t *object, const char *key)
{
    return json_integer_value(json_object_get(object, key));
}

struct stamp print_stamp(const json_t *object, const char *key)
{
    const time_t seconds =
        (time_t)(json_integer_value(json_object_get(object, key)) / SECOND);
    struct tm local = {0};
    struct stamp stamp = {""};

    localtime_r(&seconds, &local);
    strftime(stamp.text, sizeof stamp.text, "%Y-%m-%d %H:%M:%S", &local);
    return stamp;
}

/* The line is overwritten with spaces, which works on any terminal. */
static int progress_width;

void print_progress(const json_t *part)
{
    const json_t *activity = json_object_get(part, "activity");
    const long long done = print_count(part, "done");
    const long long total = print_count(part, "total");
    struct buffer text = {0};

    if (activity == NULL || !isatty(STDERR_FILENO))
        return;
    print_add_value(&text, activity);
    if (total > 0)
        buffer_printf(&text, ": %lld of %lld (%lld%%)", done, total,
                      100 * done / total);
    else if (done > 0)
        buffer_printf(&text, ": %lld", done);
    progress_width = fprintf(stderr, "\r%-*s", progress_width, buffer_text(&text)) - 1;
    buffer_free(&text);
}

void print_erase_progress(void)
{
    if (progress_width > 0)
        fprintf(stderr, "\r%*s\r", progress_width, "");
    progress_width = 0;
}

void print_traffic(const char *stamp, const char *label, const json_t *value)
{
    struct buffer text = {0};

    print_add_value(&text, value);
    print_line(stdout, "%s  %-3s  %s", stamp, label != NULL ? label : "",
               buffer_text(&text));
    buffer_free(&text);
}
