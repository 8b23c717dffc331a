#include "fepctl/progress.h"

#include <unistd.h>

#include "fepctl/print.h"

/* The line is overwritten with spaces, which works on any terminal. */
static int width;

void progress_show(const json_t *part)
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
    width = fprintf(stderr, "\r%-*s", width, buffer_text(&text)) - 1;
    buffer_free(&text);
}

void progress_erase(void)
{
    if (width > 0)
        fprintf(stderr, "\r%*s\r", width, "");
    width = 0;
}
