/* The host against strict simulated TD820s, at true speed on a hand-moved clock. */
#include <stdio.h>

#include "support/noisy.h"

enum {
    ACK = 0x06
};

struct setup {
    const char *name;
    int stations;
    const char *procedure;
    const char *line_keys;
    const char *station_keys;
    struct setting_value strap;
};

static void set_up(const struct setup *setup)
{
    const char *numbers = strcmp(setup->procedure, "2260") == 0 ? "no" : "yes";
    const struct setting_value straps[] = {{"procedure", setup->procedure},
                                           {"transmission-numbers", numbers},
                                           setup->strap,
                                           {0}};
    char keys[128];

    snprintf(keys, sizeof keys, "timeout=200ms %s", setup->line_keys);
    bench_line("td820", setup->procedure, keys);
    for (int i = 0; i < setup->stations; i++) {
        const char address[] = {'1', 'A' + i, '\0'};

        snprintf(keys, sizeof keys, "address=%s paging=no %s", address,
                 setup->station_keys);
        bench_add(ROLE_STATION, keys);
        bench_add_terminal(address, straps);
    }
}

static void assert_all_arrived(const struct noisy_plan *plan)
{
    const struct noisy_result result = noisy_run(plan);

    ck_assert_int_eq(result.in.arrived, plan->inbound);
    ck_assert_int_eq(result.in.repeated + result.in.altered, 0);
    ck_assert_int_eq(result.out.arrived, plan->outbound);
    ck_assert_int_eq(result.out.altered, 0);
}

static const struct setup twenty = {"20 stations", 20, "multipoint", "", "", {0}};

TEST(ten_thousand_messages_cross_a_noisy_line_once_and_in_order)
{
    set_up(&twenty);
    assert_all_arrived(&(struct noisy_plan){twenty.name, 1, 10000, 2000,
                                            70 * MILLISECOND, 1000, ACK, true});
    ck_assert_uint_gt(bench.circuit.faults[FAULT_CHECK], 0);
}

TEST(on_a_dreadful_line_only_what_the_checks_cannot_see_goes_wrong)
{
    set_up(&twenty);
    const struct noisy_result result = noisy_run(&(struct noisy_plan){
        "dreadful", 2, 2000, 400, 200 * MILLISECOND, 60, ACK, false});

    ck_assert_int_le(result.in.altered + result.out.altered, result.close_hits / 50);
    ck_assert_int_le(result.in.lost, result.in.altered + result.forged_acks);
    ck_assert_int_le(result.out.lost, result.out.altered + result.forged_acks);
    ck_assert_int_le(result.in.repeated, result.in.altered);
}

static const struct setup variants[] = {
    {"fast select", 4, "multipoint", "fast-select=yes", "", {0}},
    {"group poll", 4, "multipoint", "", "group-poll=G1", {"group-poll", "G1"}},
    {"contention", 4, "multipoint", "contention=yes", "", {0}},
    {"synchronous", 4, "multipoint", "synchronous=yes", "", {"synchronous", "yes"}},
    {"two-wire", 4, "multipoint", "", "", {"echo", "yes"}},
    {"two-wire, no echo", 4, "multipoint", "", "", {"turn-round", "20ms"}},
    {"contention, asking only at XMT",
     4,
     "multipoint",
     "contention=yes",
     "",
     {"asks-at-con", "no"}},
    {"drops repeats",
     4,
     "multipoint",
     "transmission-numbers=yes",
     "",
     {"drops-repeats", "yes"}},
    {"dedicated, drops repeats",
     1,
     "dedicated",
     "transmission-numbers=yes",
     "",
     {"drops-repeats", "yes"}},
    {"odd number first", 4, "multipoint", "", "", {"first-number", "odd"}},
    {"dedicated two-wire, no echo", 1, "dedicated", "", "", {"turn-round", "20ms"}},
    {"dedicated", 1, "dedicated", "", "", {0}},
    {"dedicated two-wire", 1, "dedicated", "", "", {"echo", "yes"}},
};

TEST_EACH(every_variant_survives_noise, COUNT(variants))
{
    set_up(&variants[_i]);
    assert_all_arrived(&(struct noisy_plan){variants[_i].name, _i, 300, 100,
                                            300 * MILLISECOND, 500, ACK, true});
}

static const struct setup look_alikes[] = {
    {"2260", 20, "2260", "", "", {0}},
    {"2260 STX EOT", 4, "2260", "acknowledge=stx-eot", "", {0}},
    {"2260 STX EOT EOT", 4, "2260", "acknowledge=stx-eot-eot", "", {0}},
    {"2260 group poll", 4, "2260", "group-poll=yes", "", {0}},
    {"2260 synchronous", 4, "2260", "synchronous=yes", "", {"synchronous", "yes"}},
    {"2260 two-wire", 4, "2260", "", "", {"echo", "yes"}},
    {"2260 two-wire STX EOT", 4, "2260", "acknowledge=stx-eot", "", {"echo", "yes"}},
};

/* Without transmission numbers, a message whose acknowledgement is hit comes again. */
TEST_EACH(a_noisy_2260_line_loses_nothing, COUNT(look_alikes))
{
    set_up(&look_alikes[_i]);
    const struct noisy_result result = noisy_run(&(struct noisy_plan){
        look_alikes[_i].name, _i, 1000, 200, 400 * MILLISECOND, 1000, ACK, true});

    ck_assert_int_eq(result.in.arrived, 1000);
    ck_assert_int_eq(result.out.arrived, 200);
    ck_assert_int_le(result.in.repeated + result.out.repeated, 10);
}

static const struct setup later_models[] = {
    {"select",
     2,
     "multipoint",
     "transmission-numbers=yes",
     "",
     {"drops-repeats", "yes"}},
    {"fast select",
     2,
     "multipoint",
     "transmission-numbers=yes fast-select=yes",
     "",
     {"drops-repeats", "yes"}},
    {"dedicated",
     1,
     "dedicated",
     "transmission-numbers=yes",
     "",
     {"drops-repeats", "yes"}},
    {"switched",
     1,
     "switched",
     "transmission-numbers=yes",
     "",
     {"drops-repeats", "yes"}},
};

static void assert_heard(size_t place, const char *text)
{
    struct buffer *heard = &sim_line_station(bench.sim_line, place)->heard;

    bench_wait(3 * SECOND);
    ck_assert_msg(strstr(buffer_text(heard), text) != NULL, "%s was lost", text);
    buffer_clear(heard);
}

/* The line stops at every stage of a message, and half the time the store is behind. */
TEST_EACH(a_terminal_that_drops_repeats_loses_nothing_to_a_crash, COUNT(later_models))
{
    set_up(&later_models[_i]);
    bench_start();
    for (int i = 0; i < 100; i++) {
        struct bench_station *first = bench.stations[0];
        const int64_t stored = first->station.memory[MEMORY_SEQUENCE];

        bench_queue(first, "before\n");
        bench_wait(i * MILLISECOND);
        bench_start();
        if (i % 2 == 0)
            first->station.memory[MEMORY_SEQUENCE] = stored;
        bench_queue(first, "after\n");
        assert_heard(0, "after");
    }
}

TEST(a_broadcast_and_a_stations_own_messages_do_not_hide_each_other)
{
    set_up(&later_models[0]);
    struct bench_station *all = bench_add(ROLE_WHOLE_LINE, "");

    bench_start();
    for (int i = 0; i < 12; i++) {
        bench_queue(i % 3 == 0 ? all : bench.stations[i % 2], "news\n");
        assert_heard(i % 2, "news");
        if (i % 3 == 0)
            assert_heard(1 - i % 2, "news");
    }
}

TEST_EACH(in_contention_a_terminal_that_is_switched_off_and_on_is_found, 2)
{
    set_up(&(struct setup){"",
                           2,
                           "multipoint",
                           "contention=yes",
                           "",
                           {"asks-at-con", _i == 0 ? "yes" : "no"}});
    struct sim *sim = sim_line_station(bench.sim_line, 1);

    bench_start();
    bench_wait(MINUTE + 3 * SECOND);
    for (int i = 0; i < 2; i++)
        sim_line_press(bench.sim_line, sim, "power", bench.now);
    sim_line_enter(bench.sim_line, sim, "back", bench.now);
    bench_wait(11 * SECOND);
    assert_text(bench.stations[1]->input, "back\n");
}

TEST(an_idle_line_is_polled_nearly_as_fast_as_the_wire_allows)
{
    bench_line("td820", NULL, "");
    bench_add(ROLE_STATION, "address=1A");
    bench_start();
    const usec began = bench.now;
    for (int polls = 0; polls < 10000; polls++) {
        host_says("84 B1 41 F0 05");
        bench_wait(6 * bench.circuit.wire.character_time);
        terminal_says("84");
    }
    ck_assert_int_le(bench.now - began, 61000 * bench.circuit.wire.character_time);
}
