/* The host's side, in literal bytes: (D) 34, (C) 7C, NL 6D, IL 3D, UC 1C, LC 1F. */
#include <stdio.h>

#include "support/bench.h"

#define IDLES_5 "3D 3D 3D 3D 3D"

static struct bench_station *desk;

static void connect_terminal(const char *line_keys, const char *station_keys)
{
    char keys[80];

    snprintf(keys, sizeof keys, "code=ebcd %s", line_keys);
    bench_line("2741", NULL, keys);
    desk = bench_add(ROLE_STATION, station_keys);
    bench_start();
    terminal_says("34");
}

/* The operator lets waiting output print, with the carriage at the margin. */
static void go_ahead(const char *text)
{
    bench_queue(desk, text);
    terminal_says("7C");
    host_says("34");
}

TEST(a_terminal_found_locked_is_freed)
{
    bench_line("2741", NULL, "");
    bench_add(ROLE_STATION, "");
    bench_start();
    host_says("7C");
    terminal_says("34");
    host_is_quiet(HOUR);
}

TEST(a_terminal_found_typing_needs_no_d_and_gets_idles_for_a_whole_line)
{
    bench_line("2741", NULL, "code=ebcd");
    desk = bench_add(ROLE_STATION, "");
    bench_start();
    host_says("7C");
    bench_wait(MINUTE);
    terminal_says("23 73 6D 7C");
    assert_text(desk->input, "ac\n");
    host_says("34 " IDLES_5 " " IDLES_5 " " IDLES_5 " 7C");
}

TEST(a_reply_waits_for_the_operators_own_return)
{
    connect_terminal("", "");
    go_ahead("\n");
    host_says("6D 3D 3D 7C");
    terminal_says("34 23 23 23 23 23 23 6D 7C");
    bench_queue(desk, "Ac");
    host_says("34 3D 3D 3D 1C 23 1F 73 7C");
    assert_text(desk->delivered, "\nAc");
}

TEST(upper_shift_ends_before_the_turn_does)
{
    connect_terminal("", "");
    go_ahead("A A");
    host_says("1C 23 40 23 1F 7C");
}

static const struct {
    const char *code;
    const char *bytes;
} a_quote_one[] = {
    {"code=correspondence", "79 1C 49 1F 20 7C"},
    {"code=ebcd", "23 1C 34 1F 20 7C"},
    {"code=bcd", "23 1C 38 1F 20 7C"},
};

TEST_EACH(each_code_has_its_own_bytes, COUNT(a_quote_one))
{
    connect_terminal(a_quote_one[_i].code, "");
    go_ahead("a\"1");
    host_says(a_quote_one[_i].bytes);
}

static const struct {
    const char *keys;
    int columns;
    size_t idles;
} returns[] = {{"", 1, 2},   {"", 5, 2},    {"", 6, 3},         {"", 85, 10},
               {"", 86, 11}, {"", 130, 15}, {"pitch=12", 78, 8}};

TEST_EACH(a_return_gets_its_inches_and_a_half_in_idles, COUNT(returns))
{
    char line[132] = {0};

    connect_terminal("", returns[_i].keys);
    memset(line, 'a', returns[_i].columns);
    line[returns[_i].columns] = '\n';
    go_ahead(line);
    bench_hear(returns[_i].columns);
    host_says("6D");
    for (size_t i = 0; i < returns[_i].idles; i++)
        host_says("3D");
    host_says("7C");
}

TEST(a_full_line_wraps_once)
{
    connect_terminal("", "width=10");
    go_ahead("aaaaaaaaaa\naaaaaaaaaac");
    host_says("23 23 23 23 23 23 23 23 23 23 6D 3D 3D 3D");
    host_says("23 23 23 23 23 23 23 23 23 23 6D 3D 3D 3D 73 7C");
}

TEST(tabs_are_spaces_unless_the_stops_are_known)
{
    connect_terminal("", "");
    go_ahead("a\tc  \n");
    host_says("23 40 40 40 40 40 40 40 73 6D 3D 3D 3D 7C");
}

TEST(known_tab_stops_are_used)
{
    connect_terminal("", "tab-stops=8");
    go_ahead("a\tc");
    host_says("23 2F 3D 3D 3D 73 7C");
}

TEST(a_bare_return_overprints_by_backspaces)
{
    connect_terminal("", "");
    go_ahead("aa\rc\r\n");
    host_says("23 23 5D 5D 73 6D 3D 3D 7C");
}

TEST(text_cannot_act_as_line_control)
{
    connect_terminal("", "");
    go_ahead("\004\027\033á☃[\a");
    host_says("23 1C 62 64 1F 7C");
}

TEST(backspace_corrects_and_damage_shows)
{
    connect_terminal("", "");
    terminal_says("5D 23 23 5D 1C 73 1F 63 6D 7C");
    assert_text(desk->input, "aC\uFFFD\n");
    ck_assert_uint_eq(bench.circuit.faults[FAULT_PARITY], 1);
}

TEST(parity_can_be_ignored)
{
    connect_terminal("parity=none", "");
    terminal_says("63 2D 3C");
    assert_text(desk->input, "a\n");
}

TEST(attn_while_typing_drops_the_line_and_keeps_the_output)
{
    connect_terminal("", "");
    go_ahead("\n");
    host_says("6D 3D 3D 7C");
    bench_queue(desk, "c");
    terminal_says("34 23 7C");
    host_says("34 6D 3D 3D 73 7C");
    assert_text(desk->input, "");
    ck_assert_int_eq(desk->attentions, 1);
}

TEST(attn_while_printing_stops_within_two_characters)
{
    char listing[2001] = {0};

    connect_terminal("", "");
    go_ahead(memset(listing, 'a', 2000));
    const usec began = bench.now;
    bench_wait(2 * SECOND);
    const size_t printed = (bench.now - began) / bench.circuit.wire.character_time;
    ck_assert_uint_le(bench.said.length, printed + 1);

    buffer_clear(&bench.said);
    terminal_says("00");
    terminal_says("00 00");
    host_says("7C");
    terminal_says("34");
    host_is_quiet(MINUTE);
    ck_assert_int_eq(desk->attentions, 1);
}

TEST(output_waits_on_an_unlocked_keyboard)
{
    connect_terminal("", "");
    bench_queue(desk, "a");
    host_is_quiet(HOUR);
    assert_contains(desk->station.obstacle, "unlocked");
}

TEST(a_reverse_break_turns_only_an_idle_keyboard)
{
    connect_terminal("reverse-break=yes", "");
    bench_queue(desk, "a");
    host_says("00");
    host_is_quiet(270 * MILLISECOND);
    host_says("34 23 7C");
    terminal_says("34 23");
    bench_queue(desk, "a");
    host_is_quiet(HOUR);
}

TEST(a_reverse_break_prints_nothing_until_a_terminal_has_answered)
{
    bench_line("5100", NULL, "");
    desk = bench_add(ROLE_STATION, "");
    bench_queue(desk, "a");
    bench_start();
    host_says("7C 00 7C");
    terminal_says("34");
    host_says("00 34 0D 23 7C");
}

TEST(a_locked_keyboard_prints_at_once_and_attn_frees_it)
{
    connect_terminal("keyboard=locked", "");
    go_ahead("a");
    host_says("23");
    host_is_quiet(HOUR);
    bench_queue(desk, "c");
    host_says("73");
    bench_wait(SECOND);
    terminal_says("00");
    host_says("7C");
    ck_assert_int_eq(desk->attentions, 0);
}

TEST(a_lost_c_is_recovered_either_way)
{
    connect_terminal("retries=1", "");
    go_ahead("\n");
    host_says("6D 3D 3D 7C");
    host_says("7C");
    terminal_says("34 23 6D");
    host_says("34 3D 3D 7C 7C");
    host_is_quiet(HOUR);
    ck_assert(station_is_silent(&desk->station));
}

TEST(a_dropped_line_repeats_only_the_line_in_flight)
{
    connect_terminal("", "");
    go_ahead("a\ncccccc\n");
    host_says("23 6D 3D 3D 73 73");
    bench_start();
    terminal_says("34 7C");
    host_says("34 6D " IDLES_5 " " IDLES_5 " " IDLES_5 " 73 73 73 73 73 73 6D");
    assert_text(desk->delivered, "a\n");
}

TEST(the_keyboard_stays_locked_while_there_is_no_room_for_input)
{
    connect_terminal("", "");
    desk->station.input_full = true;
    go_ahead("a");
    host_says("23");
    host_is_quiet(HOUR);
    desk->station.input_full = false;
    host_says("7C");
}

TEST(a_trace_names_the_controls)
{
    bench_line("2741", NULL, "code=ebcd");
    ck_assert_str_eq(bench_spell("34 1C 23 1F 34 63 6D 7C", true),
                     "<(D)><UC>A<LC>#<PARITY 63><NL><(C)>");
}

TEST(a_damaged_d_is_not_typed)
{
    connect_terminal("", "");
    go_ahead("\n");
    host_says("6D 3D 3D 7C");
    terminal_says("35");
    host_is_quiet(MINUTE);
    terminal_says("34 23 6D 7C");
    assert_text(desk->input, "#a\n");
    ck_assert_uint_eq(bench.circuit.faults[FAULT_PARITY], 1);
}

static void signals_are(unsigned signals)
{
    bench.settings.discipline->receive_signals(bench.running, signals, bench.now);
    bench_wait(MILLISECOND);
}

static const char *const strays[] = {"70", "7C", "34", "6D", "7F", "1C"};

TEST_EACH(attn_is_waited_out_and_its_last_byte_is_not_typed, COUNT(strays))
{
    connect_terminal("keyboard=locked", "");
    go_ahead("a");
    host_says("23");
    terminal_says("00");
    host_is_quiet(67 * MILLISECOND);
    terminal_says("00");
    host_is_quiet(67 * MILLISECOND);
    terminal_says(strays[_i]);
    host_is_quiet(100 * MILLISECOND);
    host_says("7C");
    terminal_says("34 23 73 6D 7C");
    assert_text(desk->input, "ac\n");
}

TEST(attn_that_crosses_our_c_types_nothing)
{
    connect_terminal("", "");
    go_ahead("a");
    host_says("23 7C");
    terminal_says("00 00 70 34 73 6D 7C");
    assert_text(desk->input, "c\n");
}

TEST(attn_does_not_cut_a_return_short)
{
    connect_terminal("", "");
    go_ahead("\t\t\t\ta\nc");
    bench_hear(33);
    host_says("6D");
    terminal_says("00");
    host_says(IDLES_5 " 7C");
}

TEST(a_reply_waits_for_the_operators_own_tab)
{
    connect_terminal("", "tab-stops=30");
    terminal_says("2F 7C");
    host_says("34 " IDLES_5 " 6D");
}

static const unsigned cables[] = {MODEM_DSR, MODEM_CARRIER, MODEM_DSR | MODEM_CARRIER};

TEST_EACH(dtr_tells_a_switch_from_a_key, COUNT(cables))
{
    connect_terminal("", "");
    signals_are(cables[_i]);
    terminal_says("23");
    signals_are(0);
    terminal_says("00 70");
    host_is_quiet(HOUR);
    ck_assert_int_eq(desk->station.presence, PRESENCE_ABSENT);
    signals_are(cables[_i]);
    terminal_says("40");
    host_is_quiet(3 * SECOND);
    terminal_says("34 34 73 6D 7C");
    assert_text(desk->input, "#c\n");
    ck_assert_int_eq(desk->station.presence, PRESENCE_ANSWERING);
}

TEST(nothing_is_delivered_to_a_terminal_that_is_off)
{
    connect_terminal("reverse-break=yes", "");
    signals_are(MODEM_DSR);
    go_ahead("aaaaaaaa\n");
    host_says("23 23");
    signals_are(0);
    bench_wait(MINUTE);
    assert_text(desk->delivered, "");
}

static int absences;

static void count_absence(void *context)
{
    (void)context;
    absences += desk->station.presence == PRESENCE_ABSENT;
}

/* While it prints, between repeats of the unlock, and after the last of them. */
static const usec times_off[] = {0, 6 * SECOND, MINUTE};

TEST_EACH(with_no_signals_an_unasked_d_ends_the_session, COUNT(times_off))
{
    connect_terminal("", "");
    struct station_observer observer = *desk->station.observer;

    observer.changed = count_absence;
    desk->station.observer = &observer;
    go_ahead("aaaaaaaa");
    bench_wait(times_off[_i]);
    ck_assert_int_eq(absences, 0);
    terminal_says("34 73 6D 7C");
    ck_assert_int_eq(absences, 1);
    assert_text(desk->input, "c\n");
}
