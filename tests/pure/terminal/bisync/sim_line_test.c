/* The host against strict simulated TD820s and 3271s, on a hand-moved clock. */
#include <stdio.h>

#include "support/noisy.h"

static const struct setup {
    const char *name;
    const char *terminal;
    const char *code;
    const char *framing;
    const char *line_keys;
    const char *station_keys;
} setups[] = {
    {"TD820, ASCII", "td820", "ascii", "syn", "", "paging=no"},
    {"TD820, EBCDIC", "td820", "ebcdic", "syn", "", "paging=no"},
    {"TD820, general poll", "td820", "ebcdic", "syn", "general-poll=yes", "paging=no"},
    {"3270, EBCDIC", "3270", "ebcdic", "syn", "", ""},
    {"3270, ASCII", "3270", "ascii", "syn", "general-poll=no", ""},
    {"3270, transparent", "3270", "ebcdic", "syn", "transparent=yes", ""},
    {"TD820, bare", "td820", "ascii", "bare", "", "paging=no"},
    {"3270, bare", "3270", "ebcdic", "bare", "", ""},
};

enum {
    BARE_SETUPS = 2 /* the last; they have no checks, so noise would go unseen */
};

static void set_up(const struct setup *setup)
{
    const bool is_td820 = strcmp(setup->terminal, "td820") == 0;
    const struct setting_value straps[] = {
        {"procedure", "bsc"}, {"code", setup->code}, {"framing", setup->framing}, {0}};
    char address[ADDRESS_SIZE];
    char keys[128];

    snprintf(keys, sizeof keys, "code=%s framing=%s %s", setup->code, setup->framing,
             setup->line_keys);
    bench_line(setup->terminal, "bsc", keys);
    for (int i = 0; i < 6; i++) {
        snprintf(address, sizeof address, "%d:%d", i / 3, i % 3);
        snprintf(keys, sizeof keys, "address=%s %s", address, setup->station_keys);
        bench_add(ROLE_STATION, keys);
        bench_add_terminal(address, straps + !is_td820);
    }
}

TEST_EACH(messages_cross_a_noisy_line_once_and_in_order, COUNT(setups) - BARE_SETUPS)
{
    const struct noisy_plan plan = {setups[_i].name, _i,   400, 100,
                                    2 * SECOND,      1000, 0,   false};

    set_up(&setups[_i]);
    const struct noisy_result result = noisy_run(&plan);

    ck_assert_int_eq(result.in.arrived, plan.inbound);
    ck_assert_int_eq(result.in.repeated + result.in.altered, 0);
    ck_assert_int_eq(result.out.arrived, plan.outbound);
    ck_assert_int_eq(result.out.altered, 0);
    ck_assert_uint_gt(
        bench.circuit.faults[FAULT_CHECK] + bench.circuit.faults[FAULT_PARITY], 0);
}

TEST_EACH(a_clean_line_has_no_faults, COUNT(setups))
{
    const struct noisy_plan plan = {setups[_i].name,   _i,         50, 50,
                                    300 * MILLISECOND, UINT32_MAX, 0,  false};

    set_up(&setups[_i]);
    const struct noisy_result result = noisy_run(&plan);

    ck_assert_int_eq(result.in.arrived + result.out.arrived, 100);
    for (size_t i = 0; i < FAULT_KINDS; i++)
        ck_assert_msg(bench.circuit.faults[i] == 0, "%s", fault_names[i]);
}

TEST_EACH(the_same_line_entered_again_is_not_taken_for_a_repeat, COUNT(setups))
{
    set_up(&setups[_i]);
    bench_start();
    for (int i = 0; i < 3; i++)
        for (size_t from = 0; from < 2; from++)
            ck_assert(sim_line_enter(bench.sim_line,
                                     sim_line_station(bench.sim_line, from), "GO",
                                     bench.now));
    bench_wait(20 * SECOND);
    assert_text(bench.stations[0]->input, "GO\nGO\nGO\n");
    assert_text(bench.stations[1]->input, "GO\nGO\nGO\n");
}

static const struct {
    const char *line_keys;
    struct setting_value straps[4];
    bool gives_up_general_polls;
} quirks[] = {
    {"", {{"refuse-ff", "yes"}, {"ack-poll", "yes"}, {"device-end", "no"}}, false},
    {"general-poll=no", {{"ack-poll", "yes"}, {"device-end", "no"}}, false},
    {"framing=bare", {{"framing", "bare"}, {"general-poll", "silence"}}, true},
    {"", {{"general-poll", "eot"}}, true},
    {"", {{"wack", "yes"}, {"report-off", "no"}}, false},
    {"", {{"device-end", "no"}, {"report-off", "no"}}, false},
    {"speed=1200", {{"speed", "1200"}}, false},
    {"speed=1200 transparent=yes", {{"speed", "1200"}}, false},
};

static void note_fact(void *context, const char *name, const char *value)
{
    buffer_printf(context, "%s %s", name, value);
}

TEST_EACH(an_odd_unit_needs_no_settings, COUNT(quirks))
{
    char text[1002] = {[1000] = '\n'};
    struct buffer facts = {0};

    memset(text, 'x', 1000);
    bench_line("3270", NULL, quirks[_i].line_keys);
    struct bench_station *station = bench_add(ROLE_STATION, "address=0:0");
    struct sim *sim = bench_add_terminal("0:0", quirks[_i].straps);

    bench_start();
    bench_wait(20 * SECOND);
    assert_contains(buffer_text(&sim->heard), "FEPD");
    sim_line_press(bench.sim_line, sim, "power", bench.now);
    bench_wait(20 * SECOND);
    sim_line_press(bench.sim_line, sim, "power", bench.now);
    for (int i = 0; i < 3; i++) {
        bench_wait(15 * SECOND);
        ck_assert(sim_line_enter(bench.sim_line, sim, "go", bench.now));
    }
    bench_queue(station, text);
    bench_wait(30 * SECOND);
    assert_text(station->input, "go\ngo\ngo\n");
    assert_text(station->delivered, text);
    assert_text(sim->complaints, "");
    bench.settings.discipline->facts(bench.running, note_fact, &facts);
    assert_text(facts, quirks[_i].gives_up_general_polls
                           ? "general_polls_bring_nothing_from_unit 0"
                           : "");
    buffer_free(&facts);
}

TEST(no_check_that_holds_ff_stops_the_output)
{
    bench_line("3270", NULL, "");
    struct bench_station *station = bench_add(ROLE_STATION, "address=0:0");

    bench_add_terminal("0:0", quirks[0].straps);
    bench_start();
    for (int i = 0; i < 500; i++) {
        char record[8];

        snprintf(record, sizeof record, "\xF5\xC2%c%c", 0x41 + i % 100, 0x41 + i / 3);
        queue_add(&station->station.output, ORIGIN_RECORD, record, 4);
    }
    bench_wait(MINUTE);
    ck_assert_uint_eq(station->station.output.bytes, 0);
    ck_assert_uint_gt(bench.circuit.faults[FAULT_REJECTED], 0);
}

TEST(a_block_without_syn_is_given_up)
{
    char record[600] = "\xF5\xC2";

    memset(record + 2, '\xC1', sizeof record - 2);
    bench_line("3270", NULL, "speed=9600 timeout=10s");
    queue_add(&bench_add(ROLE_STATION, "address=0:0")->station.output, ORIGIN_RECORD,
              record, sizeof record);
    const struct sim *sim = bench_add_terminal("0:0", quirks[6].straps);

    bench_start();
    bench_wait(10 * SECOND);
    assert_contains(buffer_text(&sim->complaints), "three seconds without SYN");
}

TEST_EACH(a_unit_that_wants_ack0_after_a_read_is_heard_once, 2)
{
    bench_line("3270", NULL, "");
    struct bench_station *station = bench_add(ROLE_STATION, "address=0:0");

    bench_add_terminal("0:0",
                       (const struct setting_value[]){{"read-ack0", "yes"}, {0}});
    queue_add(&station->station.output, ORIGIN_RECORD, _i ? "\xF2" : "\xF6", 1);
    bench_start();
    bench_wait(10 * SECOND);
    ck_assert_uint_eq(station->input.length, _i ? 3 + 24 * 80 : 3);
}
