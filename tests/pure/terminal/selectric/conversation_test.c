/* The host against strict simulated terminals, at true speed on a hand-moved clock. */
#include <stdio.h>

#include "support/bench.h"

/* A line that every print element has the signs for. */
static const char *random_line(uint64_t *seed)
{
    static const char signs[] = "abcxyzABCXYZ0189 .,-#$%&*()/";
    static char line[128];
    const size_t length = 1 + random_below(seed, 120);

    for (size_t i = 0; i < length; i++)
        line[i] = signs[random_below(seed, sizeof signs - 1)];
    snprintf(line + length, 2, "e");
    return line;
}

static const char *const codes[] = {"correspondence", "ebcd", "bcd"};

TEST_EACH(a_2741_loses_nothing_in_a_long_conversation, 6)
{
    const struct setting_value options[] = {{"code", codes[_i % 3]}, {0}};
    struct buffer typed = {0};
    struct buffer sent = {0};
    uint64_t seed = _i;
    char keys[64];

    snprintf(keys, sizeof keys, "code=%s reverse-break=%d", codes[_i % 3], _i / 3);
    bench_line("2741", NULL, keys);
    struct bench_station *desk = bench_add(ROLE_STATION, "");
    struct sim *sim = bench_add_terminal("", options);
    bench_start();
    for (int turn = 0; turn < 40; turn++) {
        const size_t from = sent.length;
        const char *line = random_line(&seed);

        buffer_printf(&typed, "%s\n", line);
        sim_line_enter(bench.sim_line, sim, line, bench.now);
        bench_wait(random_below(&seed, 20000) * MILLISECOND);
        buffer_printf(&sent, "%s\n", random_line(&seed));
        bench_queue(desk, buffer_text(&sent) + from);
        bench_wait(MINUTE);
    }
    sim_line_press(bench.sim_line, sim, "attn", bench.now);
    bench_wait(MINUTE);
    assert_text(sim->complaints, "");
    assert_text(desk->input, buffer_text(&typed));
    assert_text(sim->heard, buffer_text(&sent));
    buffer_free(&typed);
    buffer_free(&sent);
}

static const struct {
    const char *procedure;
    int stations;
} procedures[] = {{"station-control", 3}, {"transmit-control", 1}, {"contention", 1}};

TEST_EACH(a_line_of_2740s_loses_nothing, 3 * COUNT(procedures))
{
    const char *procedure = procedures[_i / 3].procedure;
    const int count = procedures[_i / 3].stations;
    const struct setting_value options[] = {{"procedure", procedure},
                                            {"checking", _i % 3 > 0 ? "yes" : "no"},
                                            {"auto-eob", _i % 3 > 1 ? "yes" : "no"},
                                            {"model", _i == 1 ? "2" : "1"},
                                            {0}};
    static struct buffer typed[3];
    static struct buffer sent[3];
    uint64_t seed = _i;

    bench_line("2740", procedure, _i % 3 > 0 ? "checking=yes" : "");
    for (int i = 0; i < count; i++) {
        char key[] = "address=A";

        key[8] += i;
        bench_add(ROLE_STATION, count > 1 ? key : "");
        bench_add_terminal(count > 1 ? key + 8 : "", options);
    }
    bench_start();
    for (int turn = 0; turn < 30; turn++) {
        const size_t from = random_below(&seed, count);
        const size_t to = random_below(&seed, count);
        const size_t start = sent[to].length;
        const char *line = random_line(&seed);

        buffer_printf(&typed[from], "%s\n", line);
        sim_line_enter(bench.sim_line, sim_line_station(bench.sim_line, from), line,
                       bench.now);
        bench_wait(SECOND + random_below(&seed, 20000) * MILLISECOND);
        buffer_printf(&sent[to], "%s\n", random_line(&seed));
        bench_queue(bench.stations[to], buffer_text(&sent[to]) + start);
        bench_wait(2 * MINUTE);
    }
    for (int i = 0; i < count; i++) {
        assert_text(sim_line_station(bench.sim_line, i)->complaints, "");
        assert_text(bench.stations[i]->input, buffer_text(&typed[i]));
        assert_text(sim_line_station(bench.sim_line, i)->heard, buffer_text(&sent[i]));
    }
}
