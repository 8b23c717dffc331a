/* A crash may repeat one block, so no procedure has two that are not yet recorded. */
#include "support/bench.h"

static const struct {
    const char *terminal, *procedure, *line_keys, *station_keys, *address;
} lines[] = {
    {"2740", "station-control", "checking=yes", "address=A", "A"},
    {"2740", "contention", "checking=yes", "", ""},
    {"2740", "transmit-control", "checking=yes", "", ""},
    {"td820", "multipoint", "", "address=1A", "1A"},
    {"td820", "dedicated", "", "", ""},
    {"td820", "switched", "", "", ""},
    {"td820", "2260", "", "address=1A", "1A"},
    {"td820", "bsc", "", "address=0:0", "0:0"},
    {"3270", "bsc", "", "address=0:0", "0:0"},
};

static void add_terminal(const char *terminal, const char *procedure,
                         const char *address)
{
    const struct setting_value straps[] = {
        {strcmp(terminal, "3270") != 0 ? "procedure" : NULL, procedure},
        {strcmp(terminal, "2740") == 0 ? "checking" : NULL, "yes"},
        {0},
    };

    bench_add_terminal(address, straps);
}

TEST_EACH(the_next_block_waits_until_the_last_is_recorded, COUNT(lines))
{
    bench_line(lines[_i].terminal, lines[_i].procedure, lines[_i].line_keys);
    struct bench_station *desk = bench_add(ROLE_STATION, lines[_i].station_keys);

    add_terminal(lines[_i].terminal, lines[_i].procedure, lines[_i].address);
    bench.slow_record = true;
    bench_start();
    bench_queue(desk, "one\n");
    bench_wait(20 * SECOND);
    bench_queue(desk, "two\n");
    bench_wait(10 * SECOND);
    assert_text(desk->delivered, "one\n");
    desk->station.unrecorded = false;
    bench_wait(10 * SECOND);
    assert_text(desk->delivered, "one\ntwo\n");
}
