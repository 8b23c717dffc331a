#include <stdlib.h>

#include "discipline/circuit.h"
#include "line/trace.h"
#include "support/test.h"
#include "terminal/selectric/family.h"

static const struct circuit open_circuit;

static void show(void *context, const struct trace_run *run)
{
    buffer_printf(context, "%s [%s]", run->text, run->hex);
}

TEST(a_secret_leaves_one_mark_and_no_bytes)
{
    const struct line_settings line = {.discipline = &ibm2741_discipline,
                                       .code = "auto"};
    struct station station = {.secrecy.asked = true};
    const struct circuit secret_circuit = {.stations = (struct station *[]){&station},
                                           .station_count = 1};
    struct trace *trace = trace_new(&line);
    struct buffer shown = {0};

    trace_set_code(trace, "ebcd");
    trace_input(trace, &open_circuit, (const uint8_t[]){0x34, 0x23}, 2, 0);
    trace_input(trace, &secret_circuit, (const uint8_t[]){0x23}, 1, 0);
    trace_input(trace, &secret_circuit, (const uint8_t[]){0x23}, 1, 0);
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

    trace_input(trace, &open_circuit, (const uint8_t[]){0x34}, 1, 0);
    trace_break(trace, DIRECTION_OUT, 0);
    trace_output(trace, (const uint8_t[]){0x34, 0x23}, 2, 0);
    trace_read(trace, &(struct trace_reader){0}, show, &shown);
    assert_contains(buffer_text(&shown), "<BREAK><(D)>a");
    buffer_free(&shown);
    trace_end(trace);
}

/* Character number n is the byte n % 251, and each write turns the line round. */
struct history {
    uint64_t next;
    uint64_t count;
    bool inbound[8 * TRACE_SIZE];
};

static void check_run(void *context, const struct trace_run *run)
{
    struct history *history = context;
    bool agrees = true;
    char *end;

    history->next += run->missed;
    for (const char *hex = run->hex; *hex != '\0'; hex = end, history->next++)
        agrees &= strtoul(hex, &end, 16) == history->next % 251 &&
                  history->inbound[history->next] == (run->direction == DIRECTION_IN);
    ck_assert(agrees);
}

static void add_to_both(struct trace *trace, struct history *history, size_t length,
                        bool inbound)
{
    static uint8_t bytes[3 * TRACE_SIZE];

    for (size_t i = 0; i < length; i++) {
        history->inbound[history->count] = inbound;
        bytes[i] = (uint8_t)(history->count++ % 251);
    }
    if (inbound)
        trace_input(trace, &open_circuit, bytes, length, 0);
    else
        trace_output(trace, bytes, length, 0);
}

TEST(the_latest_characters_are_kept_whatever_the_size_of_the_writes)
{
    static const size_t lengths[] = {3, 100, 4096, 4000, 97, 10000, 4095, 1, 2};
    static struct history history;
    const struct line_settings line = {.discipline = &ibm2741_discipline,
                                       .code = "ebcd"};
    struct trace *trace = trace_new(&line);
    struct trace_reader reader = {0};

    for (size_t i = 0; i < COUNT(lengths); i++) {
        add_to_both(trace, &history, lengths[i], i % 2 == 0);
        trace_read(trace, &reader, check_run, &history);
        ck_assert_uint_eq(history.next, history.count);
    }
    for (size_t i = 0; i < 5000; i++)
        add_to_both(trace, &history, 1, i % 2 == 0);
    history.next = history.count - TRACE_SIZE;
    trace_read(trace, &(struct trace_reader){0}, check_run, &history);
    ck_assert_uint_eq(history.next, history.count);
    trace_end(trace);
}
