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

static void type_slowly(const char *hex, usec each)
{
    struct buffer keys = {0};

    buffer_add(&keys, buffer_bytes(from_hex(hex)), from_hex(hex)->length);
    for (size_t i = 0; i < keys.length; i++) {
        bench_receive(buffer_bytes(&keys) + i, 1);
        bench_wait(each);
    }
    buffer_free(&keys);
}

#define DRUM "1F 08 02 0A 0E 04 1B 0A 16 16 16 08 02 1F"

static const struct {
    const char *keys;
    const char *frames;
    int milliseconds;
    const char *input; /* NULL for an interrupt */
} bursts[] = {
    {"code=ita2", DRUM, 150, NULL},
    {"code=ita2 echo=no", DRUM, 150, NULL},
    {"code=us-tty pace=no", DRUM, 0, NULL},
    {"code=ita2", "08 02 1F 0A 0E 0A 0E", 150, NULL},
    {"", "8D 0A FF D2 C3 B4 8D 0A", 100, NULL},
    {"code=ita2", DRUM, 250, "\nRC 4000\n"},
    {"code=ita2", "00 00 " DRUM, 150, "\nRC 4000\n"},
    {"code=ita2", DRUM " 03 08 02", 150, "\nRC 4000\nA\n"},
    {"code=ita2", "0A 0E 0A 0E 0A 0E 0A 0E 08 02", 150, "RCRCRCRC\n"},
    {"code=ita2", "08 02", 150, "\n"},
};

TEST_EACH(only_the_answer_back_interrupts_a_silent_host, COUNT(bursts))
{
    const bool interrupts = bursts[_i].input == NULL;

    begin(bursts[_i].keys);
    for (int presses = 1; presses <= 2; presses++) {
        buffer_clear(&station->input);
        type_slowly(bursts[_i].frames, bursts[_i].milliseconds * MILLISECOND);
        bench_wait(MINUTE);
        ck_assert_int_eq(station->attentions, interrupts ? presses : 0);
        assert_text(station->input, interrupts ? "" : bursts[_i].input);
    }
}

TEST_EACH(an_answer_back_interrupts_once_wherever_output_ends, 16)
{
    begin("code=ita2");
    bench_queue(station, &"EEEEEEEEEEEEEEEE"[_i]);
    bench_wait(0);
    type_slowly(DRUM, 150 * MILLISECOND);
    bench_wait(MINUTE);
    ck_assert_int_eq(station->attentions, 1);
    assert_text(station->input, "");
}

static const struct {
    const char *keys;
    const char *typed;
    const char *sent;
} line_ends[] = {
    {"", "41 8D 0A", "41 8D 0A"},
    {"", "41 0A 8D", "41 0A 8D"},
    {"echo=no", "41 8D 0A", ""},
    {"echo=no", "41 8D", "0A"},
    {"code=ita2", "03 08 02", "03 08 02"},
    {"code=ita2", "03 08 08 02 1F", "03 08 02 1F"},
    {"code=ita2 echo=no", "03 08 08 02 1F", ""},
};

TEST_EACH(a_line_end_at_human_speed_feeds_one_line, COUNT(line_ends))
{
    begin(line_ends[_i].keys);
    type_slowly(line_ends[_i].typed, 700 * MILLISECOND);
    bench_wait(MINUTE);
    ck_assert_str_eq(hex_of(&bench.said), line_ends[_i].sent);
    assert_text(station->input, "A\n");
}

TEST(a_reply_waits_for_a_line_end_that_prints_by_itself)
{
    begin("code=ita2 echo=no fill=2");
    terminal_says("03 08");
    bench_queue(station, "E");
    host_is_quiet(700 * MILLISECOND);
    type_slowly("08 02", 700 * MILLISECOND);
    host_is_quiet(0);
    terminal_says("1F");
    host_says("1F 1F 1F 01");
}

TEST(a_shift_that_is_typed_during_output_still_counts)
{
    begin("code=ita2");
    terminal_says("1B 01 08");
    bench_queue(station, "EEEEEEEE");
    bench_wait(SECOND);
    terminal_says("1F");
    bench_wait(MINUTE);
    terminal_says("01");
    assert_text(station->input, "3\nE");
}

TEST(blank_leader_neither_interrupts_nor_costs_the_text)
{
    begin("");
    bench_queue(station, "AAAAAAAAAAAAAAAAAAAA");
    for (int i = 0; i < 30; i++)
        type_slowly("00", 100 * MILLISECOND);
    type_slowly("42 8D 0A", 100 * MILLISECOND);
    bench_wait(MINUTE);
    ck_assert_int_eq(station->attentions, 0);
    assert_text(station->input, "B\n");
}

TEST(a_break_leaves_no_stray_character)
{
    begin("");
    type_slowly("00 00 C0", 100 * MILLISECOND);
    bench_wait(SECOND);
    terminal_says("41");
    assert_text(station->input, "A");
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

TEST(the_stray_byte_of_a_break_is_not_typing)
{
    begin("");
    terminal_says("00 00 FC");
    bench_wait(5 * SECOND);
    terminal_says("00 00 41 42");
    bench_wait(5 * SECOND);
    assert_text(station->input, "AB");
    ck_assert_int_eq(station->attentions, 0);
}
