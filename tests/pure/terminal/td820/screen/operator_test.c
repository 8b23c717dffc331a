/* An operator at a strict simulated TD820, with each way of transmitting. */
#include <stdio.h>

#include "support/bench.h"

static const struct {
    const char *keys;
    struct setting_value straps[6];
    const char *transmit;
} desks[] = {
    {"", {{0}}, "xmt"},
    {"", {{0}}, "send"},
    {"typing-field=no", {{0}}, "xmt"},
    {"typing-field=no", {{0}}, "send"},
    {"", {{"store-cr", "no"}}, "xmt"},
    {"model=td821", {{"model", "td821"}}, "xmt"},
    {"model=td823", {{"model", "td823"}}, "xmt"},
    {"model=td824", {{"model", "td824"}}, "send"},
    {"emulation=td700-dl1",
     {{"transmit", "home-to-cursor"},
      {"soh-clears", "yes"},
      {"store-cr", "no"},
      {"dc2", "forms"},
      {"delimiters", "[]"}},
     "xmt"},
    {"transmit-range=cursor-to-end", {{"transmit", "cursor-to-end"}}, "send"},
};

static struct bench_station *desk;
static struct sim *sim;

static void sit_down(size_t which)
{
    char keys[64];

    snprintf(keys, sizeof keys, "address=1A %s", desks[which].keys);
    bench_line("td820", NULL, "");
    desk = bench_add(ROLE_STATION, keys);
    sim = bench_add_terminal("1A", desks[which].straps);
    bench_start();
    bench_wait(SECOND);
}

static void enter(const char *text, const char *key)
{
    ck_assert(sim_line_type(bench.sim_line, sim, text, bench.now));
    ck_assert(sim_line_press(bench.sim_line, sim, key, bench.now));
    bench_wait(6 * SECOND);
}

TEST_EACH(a_conversation_arrives_once_and_is_all_shown, COUNT(desks))
{
    struct buffer typed = {0};
    uint64_t seed = (uint64_t)_i + 1;
    int lines = 0;

    sit_down((size_t)_i);
    for (int turn = 0; turn < 25; turn++) {
        const char *command = random_below(&seed, 2) ? "LIST" : "RUN 2";
        struct buffer reply = {0};

        for (uint32_t count = random_below(&seed, 30); count > 0; count--)
            buffer_printf(&reply, "L%03d%*s\n", lines++, (int)random_below(&seed, 60),
                          "X");
        buffer_add_text(&reply, "READY ");
        bench_queue(desk, buffer_text(&reply));
        buffer_free(&reply);
        bench_wait(4 * SECOND);
        for (int page = 0; page < 5 && desk->station.output.bytes > 0; page++)
            enter("", desks[_i].transmit);
        if (random_below(&seed, 5) == 0) {
            bench_start();
            bench_wait(5 * SECOND);
        }
        enter(command, desks[_i].transmit);
        buffer_printf(&typed, "%s\n", command);
    }
    assert_text(sim->complaints, "");
    assert_text(desk->input, buffer_text(&typed));
    while (lines-- > 0) {
        char label[16];

        snprintf(label, sizeof label, "L%03d", lines);
        assert_contains(buffer_text(&sim->heard), label);
    }
    buffer_free(&typed);
}

TEST(a_form_is_filled_in_and_left)
{
    const char *form = "{Order}\nName [name    ]\n\n          Count [count]\n";

    sit_down(0);
    queue_add(&desk->station.output, ORIGIN_FORM, form, strlen(form));
    bench_queue(desk, "THANKS\n");
    bench_wait(5 * SECOND);
    enter("Al\t12\t", "xmt");
    enter("BYE", "xmt");
    assert_text(desk->input, "name=Al\ncount=12\nBYE\n");
    assert_text(sim->complaints, "");
}
