/* How each printer hides a secret. BY is 0E and RES 0D. */
#include <string.h>

#include "sim/paper.h"
#include "support/bench.h"
#include "terminal/tmx424/multiplexer.h"

static struct bench_station *desk;

static void start(void)
{
    static struct rc4000_monitor monitor;

    bench.circuit.controller = &monitor;
    desk = bench_add(ROLE_STATION, "");
    bench_start();
}

static void connect_line(const char *terminal, const char *procedure, const char *keys)
{
    bench_line(terminal, procedure, keys);
    start();
}

static void ask_2741(const char *keys)
{
    connect_line("2741", NULL, keys);
    terminal_says("34");
    desk->station.secrecy.asked = true;
    bench_queue(desk, "1");
    terminal_says("7C");
    host_says("34 0D 20 0E 7C");
    terminal_says("34");
}

static const char *const endings[] = {"23 6D 7C", "23 7C", "7C"};

TEST_EACH(printing_is_restored_however_the_turn_ends, COUNT(endings))
{
    ask_2741("print-inhibit=yes");
    desk->station.secrecy.asked = false;
    terminal_says(endings[_i]);
    host_says("34 0D");
    bench_wait(2 * SECOND);
    ck_assert_ptr_null(memchr(buffer_bytes(&bench.said), 0x0E, bench.said.length));
}

TEST(a_reverse_break_restores_printing_when_the_host_has_gone)
{
    ask_2741("print-inhibit=yes reverse-break=yes");
    desk->station.secrecy.asked = false;
    host_says("00 34 0D 7C");
}

TEST(go_ahead_unlocks_without_the_delay)
{
    connect_line("2741", NULL, "unlock-delay=1h");
    terminal_says("34");
    bench_queue(desk, "1");
    desk->station.go_ahead = true;
    terminal_says("7C");
    host_says("34 20 7C");
    ck_assert(!desk->station.go_ahead);
}

static const struct {
    const char *terminal;
    const char *procedure;
    const char *keys;
    struct setting_value options[2];
} blotted[] = {
    {"2741", NULL, "reverse-break=yes", {{0}}},
    {"2740", "contention", "", {{"procedure", "contention"}}},
    {"tty", "tmx424", "model=ksr35 echo=no", {{0}}},
    {"tty", "direct", "model=asr33 half-duplex=yes", {{"duplex", "loop"}}},
    {"tty", "direct", "model=asr33 local-copy=yes", {{"duplex", "local"}}},
};

TEST_EACH(one_blot_follows_the_prompt_and_the_carriage_returns_to_it, COUNT(blotted))
{
    struct cell cells[3][40] = {0};
    struct view view = {.rows = 3, .columns = 40, .cells = cells[0]};

    bench_line(blotted[_i].terminal, blotted[_i].procedure, blotted[_i].keys);
    struct sim *sim = bench_add_terminal("", blotted[_i].options);
    start();
    desk->station.secrecy.asked = true;
    bench_queue(desk, "KEY: ");
    bench_wait(MINUTE);

    sim->type->show(sim, &view);
    ck_assert_int_eq(view.cursor_column, 5);
    for (int column = 4; column <= 17; column++)
        ck_assert_uint_eq(cells[view.cursor_row][column].character,
                          column > 4 && column < 17 ? PAPER_BLOT : 0);
    ck_assert_int_eq(strrchr(buffer_text(&sim->heard), 'M') -
                         strchr(buffer_text(&sim->heard), 'M'),
                     11);
    assert_text(desk->delivered, "KEY: ");
    assert_text(sim->complaints, "");
}

static const char *const echoers[] = {"direct", "tmx424"};

TEST_EACH(only_the_line_end_of_a_secret_is_echoed, COUNT(echoers))
{
    connect_line("tty", echoers[_i], "echo=yes");
    desk->station.secrecy.asked = true;
    terminal_says("41");
    host_is_quiet(SECOND);
    terminal_says("8D");
    host_says("8D 0A");
    assert_text(desk->input, "A\n");
    desk->station.secrecy.asked = false;
    bench_wait(SECOND);
    terminal_says("42");
    host_says("42");
}

TEST(a_secret_that_is_given_up_stays_concealed_to_the_end_of_its_line)
{
    ask_2741("print-inhibit=yes");
    ck_assert(secrecy_conceals(&desk->station.secrecy));
    desk->station.secrecy.asked = false;
    terminal_says("23");
    ck_assert(secrecy_conceals(&desk->station.secrecy));
    terminal_says("6D");
    ck_assert(!secrecy_conceals(&desk->station.secrecy));
}

TEST(a_secret_block_stays_concealed_while_it_may_be_sent_again)
{
    connect_line("2740", "contention", "");
    desk->station.secrecy.asked = true;
    station_block(&desk->station, ORIGIN_TERMINAL, "key\n", 4);
    desk->station.secrecy.asked = false;
    ck_assert(secrecy_conceals(&desk->station.secrecy));
    bench_queue(desk, "ok\n");
    bench_wait(MINUTE);
    ck_assert(!secrecy_conceals(&desk->station.secrecy));
}
