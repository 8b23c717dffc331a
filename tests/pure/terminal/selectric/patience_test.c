/* Whose turn it is, in literal bytes: (D) 34, (C) 7C, NL 6D, IL 3D, a 23, c 73. */
#include <string.h>

#include "support/bench.h"

#define IDLES_15 "3D 3D 3D 3D 3D 3D 3D 3D 3D 3D 3D 3D 3D 3D 3D"
#define INVITATION "7C 62 40"

static struct bench_station *desk;

static void start(const char *terminal, const char *procedure, const char *keys)
{
    bench_line(terminal, procedure, keys);
    desk = bench_add(ROLE_STATION, "");
    desk->station.hosted = true;
    bench_start();
}

static void give_command(const char *terminal, enum activity activity)
{
    start(terminal, NULL, "code=ebcd print-inhibit=no");
    terminal_says("34 23 6D");
    desk->station.activity = activity;
    terminal_says("7C");
    host_says("34 " IDLES_15);
}

static void assert_unlocks_within(usec duration)
{
    bench_wait(duration);
    ck_assert_str_eq(hex_of(&bench.said), "7C");
    buffer_clear(&bench.said);
}

TEST(the_keyboard_is_locked_until_the_host_reads)
{
    give_command("5100", ACTIVITY_WORKING);
    host_is_quiet(20 * SECOND);
    ck_assert(desk->station.awaits_host);
    desk->station.go_ahead = true;
    bench_queue(desk, "c");
    host_says("73");
    assert_unlocks_within(150 * MILLISECOND);
    ck_assert(!desk->station.awaits_host);
}

TEST(a_host_that_works_for_ever_is_interrupted_with_no_break)
{
    give_command("2741", ACTIVITY_WORKING);
    host_is_quiet(20 * SECOND);
    bench_queue(desk, "c");
    host_says("73");
    assert_unlocks_within(11 * SECOND);
    terminal_says("34 7C");
    ck_assert_int_eq(desk->attentions, 1);
}

TEST(endless_output_gives_way_in_the_end)
{
    give_command("2741", ACTIVITY_WORKING);
    for (int i = 0; i < 10000; i++)
        bench_queue(desk, "c\n");
    bench_wait(14 * MINUTE);
    ck_assert_ptr_null(strstr(hex_of(&bench.said), "7C"));
    bench_wait(2 * MINUTE);
    ck_assert_ptr_nonnull(strstr(hex_of(&bench.said), "7C"));
}

TEST(a_missing_prompt_is_awaited_for_ten_seconds)
{
    give_command("2741", ACTIVITY_UNPROMPTED);
    host_is_quiet(9 * SECOND);
    assert_unlocks_within(1500 * MILLISECOND);
}

TEST(the_prompt_after_attn_is_printed_before_the_keyboard_unlocks)
{
    give_command("2741", ACTIVITY_WORKING);
    bench_wait(SECOND);
    terminal_says("00");
    ck_assert_int_eq(desk->attentions, 1);
    host_is_quiet(SECOND);
    bench_queue(desk, "c");
    host_says("73");
    assert_unlocks_within(2 * SECOND);
}

TEST(a_bare_return_only_fetches_what_is_waiting)
{
    start("2741", NULL, "code=ebcd");
    bench_queue(desk, "c");
    terminal_says("34 6D 7C");
    bench_wait(2 * SECOND);
    assert_text(desk->delivered, "c");
    assert_text(desk->input, "");
    terminal_says("34 6D 7C");
    assert_text(desk->input, "\n");
}

TEST(a_2740_is_not_invited_while_its_host_works)
{
    start("2740", "transmit-control", "");
    host_says(INVITATION);
    desk->station.activity = ACTIVITY_WORKING;
    terminal_says("34 23 6D 7C");
    for (int part = 0; part < 2; part++) {
        host_is_quiet(5 * SECOND);
        bench_queue(desk, "c");
        host_says("34 " IDLES_15 " 73 7C");
    }
    desk->station.activity = ACTIVITY_NONE;
    host_says(INVITATION);
}
