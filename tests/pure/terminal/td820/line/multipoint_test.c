/* Tables 7 to 13 of 2553 2870, from the host's side, in literal bytes. */
#include <stdio.h>

#include "support/bench.h"

#define EOT "84"
#define ACK "06"
#define NAK "95"
#define POLL_A "84 B1 41 F0 05"
#define POLL_B "84 B1 42 F0 05"
#define POLL_GROUP "84 47 B1 F0 05"
#define SELECT_A "84 B1 41 71 05"
#define CONTENTION "84 00 00 87"
#define HI_A "81 B1 41 82 48 C9 03 F0"
#define HI_B "81 B1 42 82 48 C9 03 F3"
#define HI_A_0 "81 B1 41 30 82 48 C9 03 C0"
#define HI_A_1 "81 B1 41 B1 82 48 C9 03 41"
#define NOTHING_A_0 "81 B1 41 30 82 00 03 41"
#define NOTHING_A_1 "81 B1 41 B1 82 00 03 C0"
#define HI_B_0 "81 B1 42 30 82 48 C9 03 C3"
#define BAD_BCC "81 B1 41 82 48 C9 03 F3"

static struct bench_station *a;
static struct bench_station *b;

/* Its text goes out untouched, so that the bytes here are the procedure's alone. */
static struct bench_station *add(enum role role, const char *address, const char *keys)
{
    char all[128];

    snprintf(all, sizeof all, "control-codes=yes keep-receive=no %s %s", address, keys);
    return bench_add(role, all);
}

static void start(const char *keys)
{
    bench_line("td820", NULL, keys);
    a = add(ROLE_STATION, "address=1A", "");
    bench_start();
    host_says(POLL_A);
}

static void start_sending(const char *keys)
{
    start(keys);
    bench_queue(a, "HI");
    terminal_says(EOT);
}

static void add_pair(const char *line_keys, const char *keys_a, const char *keys_b)
{
    bench_line("td820", NULL, line_keys);
    a = add(ROLE_STATION, "address=1A", keys_a);
    b = add(ROLE_STATION, "address=1B", keys_b);
}

static void start_pair(void)
{
    bench_start();
    host_says(POLL_A);
    terminal_says(EOT);
    host_says(POLL_B);
}

/* Answers polls until the host says something else, and returns how long that took. */
static usec time_to_select(void)
{
    const usec began = bench.now;
    const char *call;

    while (strcmp(call = bench_hear(5), POLL_A) == 0)
        terminal_says(EOT);
    ck_assert_str_eq(call, SELECT_A);
    return bench.now - began;
}

static void exchange(const char *message)
{
    terminal_says(message);
    host_says(ACK);
    terminal_says(EOT);
    host_says(POLL_A);
}

/* The terminal does not hear the ACK. */
static void broken_exchange(const char *message)
{
    terminal_says(message);
    host_says(ACK);
    host_says(POLL_A);
}

TEST(table_7_a_poll_brings_eot_or_a_message)
{
    start("");
    terminal_says(EOT);
    host_says(POLL_A);
    exchange(HI_A);
    exchange("81 B1 41 82 F5 03 84"); /* its BCC is an EOT */
    assert_text(a->input, "HIu");
    ck_assert(!station_is_silent(&a->station));
}

static const struct {
    const char *bytes;
    enum fault fault;
} damage[] = {
    {BAD_BCC, FAULT_CHECK},
    {"81 B1 41 82 C8 C9 03 F0", FAULT_PARITY},
    {"81 B1 41 82 48 C9 03 70", FAULT_PARITY},
    {"81 B1 41 82 48", FAULT_TIMEOUT},
    {"B1 41 82 F5 03 84", FAULT_PROTOCOL},
    {"81 B1 41 48 C9 03 F0", FAULT_PROTOCOL},
    {"81 B1 41 82 03 48 84 06", FAULT_CHECK},
};

TEST_EACH(table_7_damage_gets_one_nak, COUNT(damage))
{
    start("");
    terminal_says(damage[_i].bytes);
    host_says(NAK);
    exchange(HI_A);
    assert_text(a->input, "HI");
    ck_assert_uint_eq(bench.circuit.faults[damage[_i].fault], 1);
}

TEST(table_7_naks_run_out_and_eot_comes_before_the_pause)
{
    start("retries=1 poll-pause=1s");
    terminal_says(BAD_BCC);
    host_says(NAK);
    terminal_says(BAD_BCC);
    host_says(EOT);
    host_is_quiet(900 * MILLISECOND);
    host_says(POLL_A);
}

TEST(table_7_silence_ends_in_eot)
{
    start("timeout=1s poll-pause=5s");
    host_is_quiet(SECOND);
    host_says(EOT);
    ck_assert(station_is_silent(&a->station));
}

TEST(a_message_without_end_is_refused)
{
    start("");
    terminal_says("81 B1 41 82");
    for (int i = 0; i < 8189; i++)
        terminal_says("48");
    host_says(NAK);
    ck_assert_uint_eq(bench.circuit.faults[FAULT_OVERRUN], 1);
}

TEST(a_message_under_another_address_is_not_taken)
{
    add_pair("", "", "");
    start_pair();
    terminal_says(HI_A);
    host_says(EOT);
    assert_text(a->input, "");
    assert_text(b->input, "");
}

TEST(ack_waits_for_the_store_and_a_refused_message_is_no_repeat)
{
    start("");
    bench.slow_store = true;
    terminal_says(HI_A_0);
    host_is_quiet(MINUTE);
    bench_commit(a, false);
    host_says(POLL_A);
    ck_assert_int_eq(a->station.memory[MEMORY_SEQUENCE], 0);
    terminal_says(HI_A_0);
    bench_commit(a, true);
    host_says(ACK);
    assert_text(a->input, "HI");
}

TEST(a_message_refused_after_the_line_dropped_is_no_repeat)
{
    start("");
    bench.slow_store = true;
    terminal_says(HI_A_0);
    bench_start();
    bench_commit(a, false);
    bench.slow_store = false;
    host_says(POLL_A);
    exchange(HI_A_0);
    assert_text(a->input, "HI");
}

static const char *const numbered[][2] = {
    {HI_A_0, HI_A_1},
    {"81 B1 41 C0 82 48 C9 03 30", "81 B1 41 41 82 48 C9 03 B1"},
};

TEST_EACH(a_repeat_is_dropped_even_after_a_restart, COUNT(numbered))
{
    start("");
    broken_exchange(numbered[_i][0]);
    broken_exchange(numbered[_i][0]);
    bench_start();
    host_says(POLL_A);
    broken_exchange(numbered[_i][0]);
    assert_text(a->input, "HI");
    exchange(numbered[_i][1]);
    assert_text(a->input, "HIHI");
}

TEST(a_terminal_may_start_its_numbers_again)
{
    start("");
    exchange(HI_A_0);
    broken_exchange(HI_A_0);
    exchange("81 B1 41 30 82 48 CF 03 C6");
    assert_text(a->input, "HIHO");
}

TEST(a_terminal_that_has_been_off_may_say_the_same_again)
{
    start("");
    exchange(HI_A_0);
    host_says(POLL_A); /* it missed one */
    broken_exchange(HI_A_0);
    host_says(POLL_A); /* and another, but may not have heard its ACK */
    exchange(HI_A_0);
    assert_text(a->input, "HIHI");
}

TEST(a_secret_leaves_only_its_number_in_the_store_and_hides_no_later_message)
{
    start("");
    a->station.secrecy.concealed = true;
    broken_exchange(HI_A_0);
    ck_assert_int_eq(a->station.memory[MEMORY_SEQUENCE], '0');
    broken_exchange(HI_A_0);
    exchange("81 B1 41 30 82 48 CF 03 C6");
    assert_text(a->input, "HIHO");
}

TEST(table_8_select_repeats_after_nak_and_after_silence)
{
    start_sending("poll-pause=1m");
    host_says(SELECT_A);
    terminal_says(ACK);
    host_says(HI_A);
    terminal_says(NAK);
    host_says(HI_A);
    host_is_quiet(3 * SECOND);
    host_says(HI_A);
    assert_text(a->delivered, "");
    terminal_says(ACK);
    host_says(EOT);
    host_is_quiet(30 * SECOND);
    assert_text(a->delivered, "HI");
}

TEST_EACH(table_8_a_message_is_kept_when_retries_run_out, 2)
{
    start_sending("retries=0");
    host_says(SELECT_A);
    terminal_says(ACK);
    host_says(HI_A);
    terminal_says(_i == 0 ? NAK : "");
    time_to_select();
    assert_contains(a->station.obstacle, _i == 0 ? "rejects" : "does not answer");
    terminal_says(ACK);
    host_says(HI_A);
}

TEST(table_8_a_terminal_in_local_is_left_in_peace_until_it_transmits)
{
    static const int seconds[] = {5, 10, 15, 20, 25, 30, 30};

    start_sending("");
    host_says(SELECT_A);
    for (size_t i = 0; i < COUNT(seconds); i++) {
        terminal_says(NAK);
        ck_assert_int_eq(time_to_select() / SECOND, seconds[i]);
    }
    terminal_says(NAK);
    assert_contains(a->station.obstacle, "Local");
    host_says(POLL_A);
    terminal_says(HI_A);
    host_says(ACK);
    terminal_says(EOT);
    host_says(SELECT_A);
    ck_assert_ptr_null(a->station.obstacle);
}

static void select_and_send(const char *message)
{
    time_to_select();
    terminal_says(ACK);
    host_says(message);
}

TEST(numbers_go_on_after_a_restart_and_leave_the_terminals_own_alone)
{
    start("transmission-numbers=yes");
    broken_exchange(HI_A_0);
    bench_queue(a, "HI");
    terminal_says(EOT);
    select_and_send(NOTHING_A_1);
    terminal_says(ACK);
    select_and_send(HI_A_0);
    bench_start();
    host_says(POLL_A);
    terminal_says(HI_A_0);
    host_says(ACK);
    terminal_says(EOT);
    select_and_send(NOTHING_A_0);
    terminal_says(ACK);
    assert_text(a->delivered, "");
    select_and_send(HI_A_1);
    terminal_says(ACK);
    assert_text(a->delivered, "HI");
    assert_text(a->input, "HI");
}

TEST(the_host_can_number_its_messages)
{
    start_sending("transmission-numbers=yes");
    select_and_send(NOTHING_A_1);
    terminal_says(ACK);
    for (int i = 0; i < 3; i++) {
        time_to_select();
        terminal_says(ACK);
        host_says(i % 2 == 0 ? HI_A_0 : HI_A_1);
        bench_queue(a, "HI");
        terminal_says(ACK);
    }
}

TEST(table_9_fast_select_starts_again_from_eot)
{
    start_sending("fast-select=yes");
    host_says("84 B1 41 F3 " HI_A);
    terminal_says(NAK);
    host_says("84 B1 41 F3 " HI_A);
    host_says(POLL_A); /* no answer: the message waits its turn */
    terminal_says(EOT);
    host_says("84 B1 41 F3 " HI_A);
    terminal_says(ACK);
    host_says(POLL_A);
    assert_text(a->delivered, "HI");
}

TEST(table_9_a_terminal_that_refuses_is_asked_first)
{
    start_sending("fast-select=yes retries=0");
    host_says("84 B1 41 F3 " HI_A);
    terminal_says(NAK);
    ck_assert_int_ge(time_to_select(), 5 * SECOND);
}

static void start_contention(void)
{
    add_pair("contention=yes", "", "");
    start_pair();
    terminal_says(EOT);
    host_says(CONTENTION);
    host_is_quiet(5 * SECOND);
}

TEST(table_10_a_request_is_polled_and_output_wakes_the_line)
{
    start_contention();
    terminal_says("B1 42 F0 05");
    host_says(POLL_B);
    terminal_says(HI_B);
    host_says(ACK);
    terminal_says(EOT);
    host_says(CONTENTION);
    assert_text(b->input, "HI");
    bench_queue(a, "HI");
    host_says(SELECT_A);
    terminal_says(NAK);
    host_says(CONTENTION);
}

TEST(table_10_garble_has_everyone_polled)
{
    start_contention();
    terminal_says("B1 B1 41 42 F0 F0 05 05");
    host_says(POLL_A);
    terminal_says(EOT);
    host_says(POLL_B);
    host_says(POLL_B); /* it missed the first */
    terminal_says(EOT);
    host_says(CONTENTION);
}

TEST(table_10_a_silent_station_is_still_sought)
{
    start("contention=yes");
    host_says(CONTENTION);
    for (int i = 0; i < 5; i++) {
        host_is_quiet(9 * SECOND);
        host_says(CONTENTION);
    }
    host_says(POLL_A);
}

TEST(table_10_a_terminal_that_missed_con_is_polled_and_told_again)
{
    start_contention();
    host_says(POLL_A);
    terminal_says(EOT);
    host_says(POLL_B);
    terminal_says(HI_B);
    host_says(ACK);
    terminal_says(EOT);
    host_says(CONTENTION);
}

TEST_EACH(a_two_wire_line_is_given_time_to_turn_round, 2)
{
    start(_i == 0 ? "two-wire=yes" : "two-wire=yes turn-round=200ms");
    bench_wait(10 * MILLISECOND);
    terminal_says(POLL_A " " HI_A);
    host_is_quiet((_i == 0 ? 35 : 200) * MILLISECOND);
    bench_wait(2 * MILLISECOND);
    ck_assert_str_eq(hex_of(&bench.said), ACK);
}

TEST(table_11_a_broadcast_is_repeated_and_another_is_asked_to_answer)
{
    add_pair("retries=2", "", "");
    struct bench_station *all = add(ROLE_WHOLE_LINE, "", "");
    start_pair();
    bench_queue(all, "HI");
    terminal_says(EOT);
    host_says("84 B1 41 74 " HI_A);
    terminal_says(NAK);
    host_says("84 B1 41 74 " HI_A);
    host_says("84 B1 42 74 " HI_B);
    terminal_says(ACK);
    host_says(POLL_A);
    assert_text(all->delivered, "HI");
}

TEST_EACH(table_12_a_group_is_answered_for_by_a_member_or_whoever_is_named, 2)
{
    add_pair("retries=1", "", _i == 0 ? "group-select=G" : "");
    struct bench_station *group =
        add(ROLE_GROUP, "address=G", _i == 0 ? "" : "answered-by=1B");
    start_pair();
    bench_queue(group, "HI");
    terminal_says(EOT);
    host_says("84 B1 42 47 " HI_B);
    terminal_says(NAK);
    host_says("84 B1 42 47 " HI_B);
    host_says(POLL_A);
    assert_text(group->delivered, "");
    bench_wait(SECOND);
    bench_start();
    host_says(POLL_A);
    terminal_says(EOT);
    host_says(_i == 0 ? "84 B1 41 47 " HI_A : "84 B1 42 47 " HI_B);
    terminal_says(ACK);
    assert_text(group->delivered, "HI");
}

static void start_group_poll(const char *keys)
{
    add_pair(keys, "group-poll=G1", "group-poll=G1");
    start_pair();
    terminal_says(EOT);
    host_says(POLL_GROUP);
}

TEST(table_13_each_ack_releases_the_next_member)
{
    start_group_poll("poll-pause=1s");
    terminal_says(BAD_BCC);
    host_says(NAK);
    terminal_says(HI_A);
    host_says(ACK);
    terminal_says(HI_B);
    host_says(ACK);
    terminal_says(EOT);
    assert_text(a->input, "HI");
    assert_text(b->input, "HI");
    host_is_quiet(900 * MILLISECOND);
    host_says(POLL_GROUP);
}

TEST(table_13_eot_stands_in_place_of_ack)
{
    start_group_poll("");
    for (int i = 0; i < 32; i++) {
        terminal_says(i % 2 == 0 ? HI_B_0 : "81 B1 42 B1 82 48 CF 03 44");
        host_says(ACK);
    }
    terminal_says(HI_A);
    host_says(POLL_GROUP);
    a->station.input_full = true;
    terminal_says(HI_A);
    host_says(POLL_B);
    assert_text(a->input, "");
}

TEST_EACH(a_two_wire_line_echoes, 2)
{
    start(_i == 0 ? "two-wire=yes" : "");
    if (_i == 1) {
        terminal_says(POLL_A " " EOT);
        host_says(POLL_A);
    }
    bench_queue(a, "HI");
    terminal_says(POLL_A " " HI_A);
    host_says(ACK);
    terminal_says(ACK " " EOT);
    host_says(SELECT_A);
    terminal_says(SELECT_A " " ACK);
    host_says(HI_A);
    terminal_says("81 B1 82 06 C9 03 F0"); /* noise in the echo is not an ACK */
    assert_text(a->delivered, "");
    terminal_says(ACK);
    assert_text(a->delivered, "HI");
    assert_text(a->input, "HI");
}

TEST(a_line_that_stops_echoing_is_heard_again)
{
    start("");
    terminal_says(POLL_A);
    for (int i = 0; i < 3; i++) {
        host_says(POLL_A);
        terminal_says(i < 2 ? EOT : HI_A);
    }
    host_says(ACK);
}

TEST(a_synchronous_line_has_syn_and_odd_parity)
{
    bench_line("td820", NULL, "synchronous=yes");
    a = add(ROLE_STATION, "address=1A", "");
    bench_start();
    host_says("16 16 16 16 04 31 C1 70 85");
    terminal_says("16 16 16 16 01 31 C1 02 16 67 83 16 FF"); /* its BCC is a SYN */
    host_says("16 16 16 16 86");
    assert_text(a->input, "g");
}

TEST(a_trace_names_the_controls)
{
    bench_line("td820", NULL, "");
    ck_assert_str_eq(bench_spell(POLL_A " 84 B1 41 F3 81 B1 41 82 F0 03 81 C8", false),
                     "<EOT>1A<POL><ENQ><EOT>1A<FSL><SOH>1A<STX>p<ETX><BCC 81>"
                     "<PARITY C8>");
}
