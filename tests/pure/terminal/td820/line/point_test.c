/* Tables 14 and 15 of 2553 2870, from the host's side, in literal bytes. */
#include "support/bench.h"

#define EOT "84"
#define ENQ "05"
#define ACK "06"
#define NAK "95"
#define DLE_EOT "90 84"
#define HI "82 48 C9 03 82"
#define HI_0 "81 30 82 48 C9 03 30"
#define HI_A "81 B1 41 82 48 C9 03 F0"
#define BAD_BCC "82 48 C9 03 81"
#define UNTOUCHED "control-codes=yes keep-receive=no"

static const char *const procedures[] = {"switched", "dedicated"};
static struct bench_station *desk;

static void start(const char *procedure, const char *keys)
{
    bench_line("td820", procedure, keys);
    desk = bench_add(ROLE_STATION, UNTOUCHED);
    bench_start();
}

static void start_sending(const char *procedure, const char *keys)
{
    start(procedure, keys);
    bench_queue(desk, "HI");
    host_says(ENQ);
}

static void answered(const char *terminal, const char *host)
{
    terminal_says(terminal);
    host_says(host);
}

TEST_EACH(tables_14_and_15_the_terminal_is_master, COUNT(procedures))
{
    start(procedures[_i], "");
    host_is_quiet(HOUR);
    answered(ENQ, ACK);
    answered(ENQ, ACK);
    answered(BAD_BCC, NAK);
    answered(ENQ, NAK);
    answered(HI_0, ACK);
    answered(ENQ, ACK);
    answered(HI_0, ACK);
    answered(EOT " " ENQ, ACK);
    answered(HI, ACK);
    answered(EOT " " ENQ, ACK);
    answered(HI_A, ACK);
    terminal_says(EOT);
    host_is_quiet(HOUR);
    assert_text(desk->input, "HIHIHI");
}

TEST_EACH(tables_14_and_15_the_host_is_master, COUNT(procedures))
{
    start_sending(procedures[_i], "");
    host_says(ENQ);
    answered("55", ENQ);
    answered(ACK, HI);
    answered(NAK, HI);
    host_says(ENQ);
    answered(ACK, HI);
    assert_text(desk->delivered, "");
    answered(ACK, EOT);
    assert_text(desk->delivered, "HI");
    host_is_quiet(HOUR);
    ck_assert_ptr_null(bench.circuit.hang_up);
}

TEST_EACH(tables_14_and_15_a_terminal_in_local_is_left_in_peace, COUNT(procedures))
{
    start_sending(procedures[_i], "");
    answered(NAK, EOT);
    assert_contains(desk->station.obstacle, "Local");
    host_is_quiet(4 * SECOND);
    host_says(ENQ);
    answered(NAK, EOT);
    answered(ENQ, ACK);
    answered(HI, ACK);
    const usec ended = bench.now;
    answered(EOT, ENQ);
    ck_assert_int_eq(bench.now - ended, 100 * MILLISECOND);
}

TEST(table_14_dle_eot_hangs_up)
{
    start_sending("switched", "");
    answered(ACK, HI);
    terminal_says(DLE_EOT);
    assert_contains(bench.circuit.hang_up, "DLE EOT");
    ck_assert(queue_can_take(&desk->station.output));
}

TEST_EACH(table_14_failure_ends_in_a_disconnect, 3)
{
    start_sending("switched", "retries=0");
    if (_i > 0)
        answered(ACK, HI);
    answered(_i == 2 ? NAK : "", DLE_EOT);
    ck_assert_ptr_nonnull(bench.circuit.hang_up);
    assert_text(desk->delivered, "");
}

TEST(table_14_an_idle_call_is_ended)
{
    start("switched", "idle-timeout=30s");
    host_is_quiet(29 * SECOND);
    host_says(DLE_EOT);
    assert_contains(bench.circuit.hang_up, "idle");
}

TEST(table_15_failure_ends_in_eot_and_a_later_bid)
{
    start_sending("dedicated", "retries=1");
    host_says(ENQ " " EOT);
    ck_assert(station_is_silent(&desk->station));
    host_says(ENQ);
    answered(ACK, HI);
    answered(NAK, HI);
    answered(NAK, EOT);
    ck_assert(!station_is_silent(&desk->station));
    ck_assert_ptr_null(bench.circuit.hang_up);
}

TEST(table_15_the_host_yields_when_bids_cross)
{
    start_sending("dedicated", "");
    answered(ENQ, ACK);
    answered(HI, ACK);
    answered(EOT, ENQ);
    answered(ACK, HI);
}

TEST(what_was_not_stored_is_never_acknowledged)
{
    start("dedicated", "retries=0");
    bench.slow_store = true;
    answered(ENQ, ACK);
    terminal_says(HI_0 " " ENQ);
    host_is_quiet(MINUTE);
    bench_commit(desk, false);
    host_is_quiet(MINUTE);
    answered(ENQ, NAK);
    terminal_says(HI_0);
    bench_commit(desk, true);
    host_says(ACK);
    assert_text(desk->input, "HI");
}

TEST(an_address_goes_in_the_heading)
{
    bench_line("td820", "dedicated", "");
    desk = bench_add(ROLE_STATION, UNTOUCHED " address=1A");
    bench_start();
    bench_queue(desk, "HI");
    host_says(ENQ);
    answered(ACK, HI_A);
}

TEST(a_number_needs_no_address)
{
    start_sending("dedicated", "transmission-numbers=yes");
    answered(ACK, "81 B1 82 00 03 30"); /* it only sets the number */
    answered(ACK, EOT " " ENQ);
    answered(ACK, HI_0);
}

TEST(an_echo_is_found_out)
{
    start_sending("dedicated", "");
    answered(ENQ, ACK);
    answered(ACK, ENQ);
    answered(ENQ " " ACK, HI);
    answered(HI " " ACK, EOT);
    assert_text(desk->input, "");
}
