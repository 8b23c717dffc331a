/* The RC4000's driver, as its terminal sees it. */
#include "support/bench.h"
#include "terminal/tmx424/multiplexer.h"

static struct controllers controllers;
static struct bench_station *station;

static void begin(const char *keys)
{
    bench_line("tty", "tmx424", keys);
    bench.circuit.controller = controller_join(&controllers, &bench.settings);
    station = bench_add(ROLE_STATION, "");
    bench_start();
    bench_wait(0);
}

static void put_text(void *text, const char *key, const char *value)
{
    buffer_printf(text, "%s=%s ", key, value != NULL ? value : "-");
}

static void put_number(void *text, const char *key, int64_t value)
{
    buffer_printf(text, "%s=%llX ", key, (unsigned long long)value);
}

static const char *look(void)
{
    static struct buffer text;
    const struct controller_report report = {put_text, put_number, &text};
    const struct controller_type *type = bench.settings.discipline->controller;

    buffer_clear(&text);
    type->describe(bench.circuit.controller, bench.now, &report);
    type->describe_line(bench.circuit.controller, &bench.settings, bench.now, &report);
    return buffer_text(&text);
}

TEST(keys_are_echoed_and_a_return_gets_its_line_feed)
{
    begin("fill=2");
    terminal_says("48");
    host_says("48");
    assert_text(station->input, "H");
    terminal_says("8D");
    host_says("8D 0A");
    host_is_quiet(SECOND);
    bench_queue(station, "A\n");
    host_says("00 00 41 8D 0A 00 00");
    assert_text(station->delivered, "A\n");
}

TEST(an_unpaced_burst_loses_nothing)
{
    begin("pace=no");
    terminal_says("41 8D 42 8D 0A C3 0A");
    host_says("41 8D 0A 42 8D 0A C3 0A 8D");
    assert_text(station->input, "A\nB\nC\n");
}

TEST(a_tape_at_full_speed_is_never_blocked)
{
    static const char *const tape[] = {"41", "8D", "0A", "42", "8D", "0A"};

    begin("");
    for (size_t i = 0; i < COUNT(tape); i++) {
        terminal_says(tape[i]);
        if (i == 0)
            bench_queue(station, "C");
        bench_wait(100 * MILLISECOND);
    }
    host_says("41 8D 0A 42 8D 0A C3");
    assert_text(station->input, "A\nB\n");
}

TEST(odd_parity_is_an_error)
{
    begin("");
    terminal_says("43");
    assert_text(station->input, "\xEF\xBF\xBD");
    ck_assert_uint_eq(bench.circuit.faults[FAULT_PARITY], 1);
    assert_contains(look(), "status=parity");
}

TEST_EACH(typing_during_output_is_blocked_and_can_interrupt, 2)
{
    begin("");
    bench_queue(station, "AAAAAAAAAAAAAAAAAAAA");
    host_says("41 41 41");
    terminal_says(_i == 0 ? "55 55" : "55 55 55");
    assert_contains(look(), "operation=write");
    assert_contains(look(), "reception=blocked");
    bench_wait(MINUTE);
    assert_text(station->input, "");
    ck_assert_int_eq(station->attentions, _i);
    ck_assert_ptr_null(strchr(buffer_text(&bench.said), 'U'));
    ck_assert(_i == 0 ? bench.said.length == 17 : bench.said.length < 8);
    assert_contains(look(), _i == 0 ? "operator_last=0 " : "operator_last=800000");
    terminal_says("42");
    assert_text(station->input, "B");
}

TEST(output_waits_for_an_operator_in_mid_line)
{
    begin("");
    terminal_says("41");
    host_says("41");
    bench_queue(station, "B");
    host_is_quiet(2900 * MILLISECOND);
    host_says("8D 0A 42");
}

TEST(but_not_for_ever)
{
    begin("echo=no");
    terminal_says("41");
    bench_queue(station, "B");
    for (int i = 0; i < 29; i++) {
        host_is_quiet(SECOND);
        terminal_says("41");
    }
    bench_wait(1500 * MILLISECOND);
    assert_text(station->delivered, "B");
}

TEST(a_read_times_out_without_a_wake_up)
{
    begin("channel=24");
    ck_assert_int_eq(bench.settings.discipline->advance(bench.running, bench.now),
                     NEVER);
    assert_contains(look(), "operation=read status=ok");
    bench.now += HOUR + SECOND;
    assert_contains(look(), "io_register=0 io_last=1 ");
    assert_contains(look(), "operation=read status=time-out");
    terminal_says("41");
    assert_text(station->input, "A");
    assert_contains(look(), "status=ok");
}

TEST(no_read_is_set_up_for_a_full_station)
{
    begin("");
    station->station.input_full = true;
    terminal_says("41");
    host_is_quiet(SECOND);
    assert_text(station->input, "");
    assert_contains(look(), "operation=none");
}

TEST(a_five_bit_printer_is_left_in_the_shift_of_its_keyboard)
{
    begin("code=ita2");
    bench_queue(station, "E3");
    host_says("1F 01 1B 01 1F");
    terminal_says("01 1B 01");
    host_says("01 1B 01");
    assert_text(station->input, "E3");
    assert_contains(look(), "category=1");
}

TEST(a_multiplexer_outlives_one_of_its_lines)
{
    begin("");
    struct rc4000_monitor *other = controller_join(&controllers, &bench.settings);

    ck_assert_ptr_eq(other, bench.circuit.controller);
    terminal_says("41");
    bench.settings.discipline->stop(bench.running);
    controller_leave(&controllers, other);
    assert_contains(look(), "io_last=800000");
    assert_contains(look(), "status=off-line");
    controller_leave(&controllers, other);
    ck_assert_ptr_null(controllers.first);
}

TEST_EACH(noise_neither_wedges_nor_spins, 8)
{
    static const char *const lines[] = {"", "pace=no", "code=ita2", "model=asr33"};
    uint64_t seed = (uint64_t)_i + 1;

    begin(lines[_i % 4]);
    for (int i = 0; i < 2000; i++) {
        bench_receive(&(uint8_t){(uint8_t)random_below(&seed, 256)}, 1);
        if (random_below(&seed, 20) == 0)
            bench_queue(station, "SOME 12 \n");
        bench_wait(random_below(&seed, 400) * MILLISECOND);
    }
    bench_wait(HOUR);
    ck_assert_uint_eq(station->station.output.bytes, 0);
    assert_contains(look(), "operation=read");
}
