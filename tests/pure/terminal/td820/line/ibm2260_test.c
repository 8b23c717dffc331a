/* Tables 16 to 18 of 2553 2870, from the host's side, in literal bytes. */
#include <stdio.h>

#include "support/bench.h"

#define EOT "84"
#define ACK "06"
#define NAK "95"
#define STX "82"
#define EOTS "84 84 84"
#define POLL_A "84 84 84 B1 41 A0"
#define POLL_B "84 84 84 B1 42 A0"
#define POLL_2A "84 84 84 B2 41 A0"
#define POLL_GROUP "84 84 84 B1 FF A0"
#define SELECT_A "84 84 84 B1 41 C0"
#define SELECT_ALL "84 84 84 B1 FF C0"
#define FROM_A "82 41 48 C9 03 C3"
#define FROM_B "82 42 48 C9 03 C0"
#define BAD_LRC "82 41 48 C9 03 C0"
#define HI "82 48 C9 03 82"

static struct bench_station *a;
static struct bench_station *b;

static struct bench_station *add(enum role role, const char *address)
{
    char keys[64];

    snprintf(keys, sizeof keys, "control-codes=yes keep-receive=no %s", address);
    return bench_add(role, keys);
}

static void set_up(const char *keys, const char *second)
{
    bench_line("td820", "2260", keys);
    a = add(ROLE_STATION, "address=1A");
    if (second != NULL)
        b = add(ROLE_STATION, second);
}

static void start(const char *keys)
{
    set_up(keys, NULL);
    bench_start();
    host_says(POLL_A);
}

static void start_selecting(const char *keys)
{
    start(keys);
    bench_queue(a, "HI");
    terminal_says(EOT);
    host_says(SELECT_A);
}

TEST(table_16_a_poll_brings_eot_or_a_message)
{
    start("");
    terminal_says(EOT);
    host_says(POLL_A);
    terminal_says(FROM_A);
    host_says(ACK);
    terminal_says(EOT);
    host_says(POLL_A);
    assert_text(a->input, "HI");
}

TEST_EACH(table_16_after_stx_eot_the_next_call_begins_with_stx, 2)
{
    set_up(_i == 0 ? "acknowledge=stx-eot" : "acknowledge=stx-eot-eot", NULL);
    bench_start();
    host_says(EOTS " " STX " " POLL_A);
    terminal_says(FROM_A);
    host_says(_i == 0 ? "82 84" : "82 84 84");
    host_says(STX " " POLL_A);
    terminal_says(EOT);
    host_says(POLL_A);
    assert_text(a->input, "HI");
}

TEST(table_16_a_message_that_was_not_stored_never_hears_stx_eot)
{
    set_up("acknowledge=stx-eot retries=0", NULL);
    bench.slow_store = true;
    bench_start();
    host_says(EOTS " " STX " " POLL_A);
    terminal_says(BAD_LRC);
    host_says(EOTS " " STX " " POLL_A);
    terminal_says(FROM_A);
    host_is_quiet(MINUTE);
    bench_commit(a, false);
    host_says(EOTS " " STX " " POLL_A);
}

static const struct {
    const char *bytes;
    enum fault fault;
} damage[] = {
    {BAD_LRC, FAULT_CHECK},
    {"82 41 C8 C9 03 C3", FAULT_PARITY},
    {"82 41 48", FAULT_TIMEOUT},
    {"41 48 C9 03 C3", FAULT_PROTOCOL},
};

TEST_EACH(table_16_damage_gets_nak_until_retries_run_out, COUNT(damage))
{
    start("retries=1");
    terminal_says(damage[_i].bytes);
    host_says(NAK);
    terminal_says(damage[_i].bytes);
    host_says(POLL_A);
    assert_text(a->input, "");
    ck_assert_uint_eq(bench.circuit.faults[damage[_i].fault], 2);
}

TEST_EACH(table_16_a_message_without_the_polled_ad2_is_not_taken, 2)
{
    start("");
    terminal_says(_i == 0 ? FROM_B : "82 03 03");
    host_says(POLL_A);
    assert_text(a->input, "");
}

TEST(table_16_a_late_message_is_not_credited_to_the_same_ad2_elsewhere)
{
    set_up("", "address=2A");
    bench_start();
    host_says(POLL_A);
    host_says(POLL_2A);
    terminal_says(FROM_A);
    host_says(EOT);
    assert_text(b->input, "");
}

TEST(table_17_select_repeats_after_nak_and_after_silence)
{
    start_selecting("poll-pause=1m");
    terminal_says(ACK);
    host_says(HI);
    terminal_says(NAK);
    host_says(HI);
    host_is_quiet(3 * SECOND);
    host_says(HI);
    assert_text(a->delivered, "");
    terminal_says(ACK);
    host_says(EOT);
    assert_text(a->delivered, "HI");
}

TEST(table_17_a_terminal_in_local_refuses)
{
    start_selecting("");
    terminal_says(NAK);
    host_says(POLL_A);
    assert_contains(a->station.obstacle, "Local");
}

TEST_EACH(table_17_del_selects_every_device, 2)
{
    set_up("", _i == 0 ? "address=1B" : "address=2A");
    struct bench_station *all =
        _i == 0 ? add(ROLE_WHOLE_LINE, "") : add(ROLE_GROUP, "address=1");
    bench_queue(all, "HI");
    bench_start();
    host_says(POLL_A);
    terminal_says(EOT);
    host_says(SELECT_ALL);
    terminal_says(ACK);
    host_says(HI);
    terminal_says(ACK);
    assert_text(all->delivered, "HI");
}

TEST(table_17_a_broadcast_cannot_reach_two_ad1s)
{
    set_up("", "address=2A");
    struct bench_station *all = add(ROLE_WHOLE_LINE, "");
    bench_queue(all, "HI");
    bench_start();
    host_says(POLL_A);
    terminal_says(EOT);
    host_says(POLL_2A);
    assert_contains(all->station.obstacle, "one AD1");
}

static void reach_group_poll(void)
{
    host_says(POLL_A);
    terminal_says(EOT);
    host_says(POLL_B);
    terminal_says(EOT);
    host_says(POLL_GROUP);
}

TEST(table_18_each_ack_releases_the_next_member)
{
    set_up("group-poll=yes", "address=1B");
    bench_start();
    reach_group_poll();
    terminal_says(BAD_LRC);
    host_says(NAK);
    terminal_says(FROM_A);
    host_says(ACK);
    terminal_says(FROM_B);
    host_says(ACK);
    terminal_says(EOT);
    host_says(POLL_GROUP);
    assert_text(a->input, "HI");
    assert_text(b->input, "HI");
}

TEST(table_18_stx_eot_ends_the_poll)
{
    set_up("group-poll=yes acknowledge=stx-eot", "address=1B");
    bench_start();
    host_says(EOTS " " STX);
    reach_group_poll();
    terminal_says(FROM_B);
    host_says("82 84 " STX " " POLL_GROUP);
    assert_text(b->input, "HI");
}

TEST(a_synchronous_line_has_syn_and_odd_parity)
{
    set_up("synchronous=yes", NULL);
    bench_start();
    host_says("16 16 16 16 04 04 04 31 C1 20");
    terminal_says("16 16 16 16 02 C1 C8 49 83 43");
    host_says("16 16 16 16 86");
    assert_text(a->input, "HI");
}

TEST(a_trace_names_the_controls)
{
    bench_line("td820", "2260", "");
    ck_assert_str_eq(bench_spell(STX " " POLL_GROUP " " SELECT_A " " HI, false),
                     "<STX><EOT><EOT><EOT>1<DEL><POL><EOT><EOT><EOT>1A<SEL>"
                     "<STX>HI<ETX><BCC 82>");
}
