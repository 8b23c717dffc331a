/* Answers that come late or twice, on every polled line. */
#include "support/bench.h"

static const struct {
    const char *terminal, *procedure, *keys;
    const char *poll, *nothing, *select, *ready, *message;
} lines[] = {
    {"td820", "multipoint", "address=1A control-codes=yes", "84 B1 41 F0 05", "84",
     "84 B1 41 71 05", "06", "81 B1 41 82 48 C9 03 F0"},
    {"td820", "2260", "address=1A control-codes=yes", "84 84 84 B1 41 A0", "84",
     "84 84 84 B1 41 C0", "06", "82 41 48 C9 03 C3"},
    {"2740", "station-control", "address=A", .poll = NULL, .nothing = "40"},
};

enum {
    TD820_LINES = 2
};

static struct bench_station *start(int which)
{
    bench_line(lines[which].terminal, lines[which].procedure, "pace=no");
    struct bench_station *station = bench_add(ROLE_STATION, lines[which].keys);

    bench_start();
    return station;
}

static void await_call(void)
{
    ck_assert_str_ne(bench_hear(1), "");
    buffer_clear(&bench.said);
}

TEST_EACH(an_answer_from_before_the_start_is_not_taken, COUNT(lines))
{
    const struct bench_station *station = start(_i);

    host_is_quiet(100 * MILLISECOND);
    terminal_says(lines[_i].nothing);
    await_call();
    ck_assert(station_is_silent(&station->station));
}

TEST_EACH(after_a_late_answer_the_line_waits_for_the_true_one, COUNT(lines))
{
    start(_i);
    await_call();
    await_call();
    terminal_says(lines[_i].nothing);
    host_is_quiet(100 * MILLISECOND);
    terminal_says(lines[_i].nothing);
    await_call();
    host_is_quiet(2 * SECOND);
}

TEST_EACH(a_line_that_is_behind_unawares_soon_falls_quiet, COUNT(lines))
{
    start(_i);
    await_call();
    for (const usec end = bench.now + 30 * SECOND; bench.now < end;) {
        terminal_says(lines[_i].nothing);
        bench_wait(100 * MILLISECOND);
        if (bench.said.length == 0)
            return;
        buffer_clear(&bench.said);
    }
    ck_abort_msg("the line never fell quiet");
}

/* 1B is dead, and 1A answers at once. Returns once 1A has answered after a short probe
 * of 1B. */
static void await_short_probe(int which)
{
    const size_t length = from_hex(lines[which].poll)->length;

    bench_line("td820", lines[which].procedure, "");
    bench_add(ROLE_STATION, "address=1A");
    bench_add(ROLE_STATION, "address=1B");
    bench_start();
    for (usec probed_at = 0; bench.now < 2 * HOUR;) {
        const bool is_probe = strcmp(bench_hear(length), lines[which].poll) != 0;
        const bool was_short = bench.now - probed_at < SECOND;

        probed_at = is_probe ? bench.now : 0;
        if (is_probe)
            continue;
        bench_wait((usec)(length + 1) * bench.circuit.wire.character_time);
        terminal_says(lines[which].nothing);
        if (was_short)
            return;
    }
    ck_abort_msg("every probe took a second or more");
}

TEST(after_a_short_probe_the_line_waits_only_for_a_live_station)
{
    await_short_probe(0);
    host_is_quiet(40 * MILLISECOND);
    bench_wait(10 * MILLISECOND);
    ck_assert_uint_gt(bench.said.length, 0);
}

TEST(what_comes_unasked_makes_a_brief_guard_time_a_full_one)
{
    await_short_probe(0);
    terminal_says(lines[0].nothing);
    host_is_quiet(240 * MILLISECOND);
}

TEST(no_guard_time_is_brief_where_a_message_has_half_an_address)
{
    await_short_probe(1);
    host_is_quiet(240 * MILLISECOND);
}

TEST_EACH(a_stale_answer_does_not_end_a_select, TD820_LINES)
{
    struct bench_station *station = start(_i);

    host_says(lines[_i].poll);
    bench_queue(station, "HI");
    terminal_says(lines[_i].nothing);
    host_says(lines[_i].select);
    terminal_says(lines[_i].nothing);
    terminal_says(lines[_i].message);
    terminal_says(lines[_i].ready);
    await_call();
    terminal_says(lines[_i].ready);
    assert_text(station->delivered, "HI");
    assert_text(station->input, "");
}

TEST_EACH(a_message_that_answers_two_polls_arrives_once, TD820_LINES)
{
    struct bench_station *station = start(_i);

    host_says(lines[_i].poll);
    terminal_says(lines[_i].message);
    host_says("06");
    terminal_says(lines[_i].message);
    terminal_says(lines[_i].nothing);
    host_says(lines[_i].poll);
    assert_text(station->input, "HI");
}
