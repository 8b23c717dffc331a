#include "discipline/ibm2741.h"
#include "line/trace.h"
#include "support/test.h"

static void show(void *context, const struct trace_run *run)
{
    buffer_printf(context, "%s [%s]", run->text, run->hex);
}

TEST(a_secret_leaves_one_mark_and_no_bytes)
{
    const struct line_settings line = {.discipline = &ibm2741_discipline,
                                       .code = "auto"};
    struct trace *trace = trace_new(&line);
    struct buffer shown = {0};

    trace_set_code(trace, "ebcd");
    trace_bytes(trace, DIRECTION_IN, (const uint8_t[]){0x34, 0x23}, 2, 0);
    trace_secret(trace, 0);
    trace_secret(trace, 0);
    trace_read(trace, &(struct trace_reader){0}, show, &shown);
    ck_assert_str_eq(buffer_text(&shown), "<(D)>a<secret> [34 23]");
    buffer_free(&shown);
    trace_end(trace);
}

TEST(a_reverse_break_ends_the_operators_text)
{
    const struct line_settings line = {.discipline = &ibm2741_discipline,
                                       .code = "ebcd"};
    struct trace *trace = trace_new(&line);
    struct buffer shown = {0};

    trace_bytes(trace, DIRECTION_IN, (const uint8_t[]){0x34}, 1, 0);
    trace_break(trace, DIRECTION_OUT, 0);
    trace_bytes(trace, DIRECTION_OUT, (const uint8_t[]){0x34, 0x23}, 2, 0);
    trace_read(trace, &(struct trace_reader){0}, show, &shown);
    assert_contains(buffer_text(&shown), "<BREAK><(D)>a");
    buffer_free(&shown);
    trace_end(trace);
}
