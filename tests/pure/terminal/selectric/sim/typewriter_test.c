/* The simulated 2740 and 2741, against literal bytes. In BCD a is 23, b 13 and c 73. */
#include "support/sim_host.h"

#define CHARACTER ((usec)66915)

static struct sim_line *sim_line;
static struct sim *sim;
static usec now;

static void make(const char *type, bool fast)
{
    if (sim_line != NULL)
        sim_line_free(sim_line);
    sim_line = sim_host_new(type, fast);
    now = 0;
}

static struct sim *add(const char *address, const struct setting_value *options)
{
    sim = sim_host_add(sim_line, address, options);
    return sim;
}

static void one(const char *type, const char *address,
                const struct setting_value *options)
{
    make(type, false);
    add(address, options);
    sim_line_connect(sim_line, true, now);
}

/* What the terminals send in the next while. */
static const char *sent_in(usec duration)
{
    now += duration;
    return sim_host_hear(sim_line, now);
}

static void host(const char *hex)
{
    sim_host_say(sim_line, hex, now);
}

static void sends(const char *hex)
{
    ck_assert_str_eq(sent_in(4 * SECOND), hex);
}

static void exchange(const char *from_host, const char *answer)
{
    host(from_host);
    sends(answer);
}

static void press(const char *key)
{
    ck_assert(sim_line_press(sim_line, sim, key, now));
}

#define assert_paper(station, text) assert_text((station)->shown, text)
#define assert_no_complaints() ck_assert_str_eq(buffer_text(&sim->complaints), "")

TEST(a_2741_takes_turns_and_keeps_type_ahead)
{
    one("2741", "", OPTIONS({"code", "ebcd"}));
    sim_line_type(sim_line, sim, "Ab\nc", now);
    sends("34 1C 23 1F 13 6D 7C");
    exchange("34 23 34 7C", "34 73");
    press("attn");
    sends("7C");
    assert_paper(sim, "Ab\na#c");
    ck_assert_str_eq(buffer_text(&sim->heard), "a#");
    assert_no_complaints();
}

TEST(a_2741_is_correspondence_and_sends_at_line_speed)
{
    one("2741", "", OPTIONS({"start", "unlocked"}));
    sim_line_type(sim_line, sim, "aa", now);
    ck_assert_str_eq(sent_in(CHARACTER - 1), "79");
    ck_assert_str_eq(sent_in(1), "79");
}

TEST(attention_goes_ahead_of_type_ahead)
{
    one("2741", "", OPTIONS({"start", "locked"}));
    sim_line_type(sim_line, sim, "a", now);
    press("attn");
    sends("BREAK");
    exchange("7C", "34 79");

    one("2741", "", OPTIONS({"start", "locked"}, {"interrupt", "no"}));
    press("attn");
    sends("");
}

TEST(reverse_break_needs_transmit_interrupt)
{
    one("5100", "", OPTIONS({"start", "unlocked"}));
    exchange("00 34 23 6D 13 7C", "34");
    assert_paper(sim, "a\nb");
    assert_no_complaints();

    one("2741", "", OPTIONS({"start", "unlocked"}, {"transmit-interrupt", "no"}));
    exchange("00 34 23 7C", "");
    assert_contains(buffer_text(&sim->complaints), "keyboard was unlocked");
}

TEST(bypass_hides_what_is_typed)
{
    one("5100", "", OPTIONS({"start", "locked"}));
    sim_line_type(sim_line, sim, "a\n", now);
    exchange("34 0E 7C", "34 23 6D 7C");
    exchange("34 0D 13 7C", "34");
    assert_paper(sim, " \nb");
}

static const struct {
    const char *bytes;
    const char *complaint;
} faults[] = {
    {"34 23 6D 3D 3D 23", NULL},
    {"34 23 6D 3D 23", "carrier"},
    {"34 23 23 23 23 23 23 6D 3D 3D 3D 23", NULL},
    {"34 23 23 23 23 23 23 6D 3D 3D 23", "carrier"},
    {"34 2F 3D 3D 3D 23", NULL},
    {"34 2F 3D 3D 23", "carrier"},
    {"34 6E 3D 23", NULL},
    {"34 6E 23", "carrier"},
    {"34 23 23 23 23 23 23 23 23 23 23", "margin"},
    {"34 63", "parity"},
    {"34 1C 23 7C", "upper shift"},
    {"23", "no (D)"},
};

TEST_EACH(faults_are_found_in_a_burst_even_when_fast, 2 * COUNT(faults))
{
    make("2741", _i % 2);
    add("", OPTIONS({"start", "locked"}, {"width", "9"}));
    sim_line_connect(sim_line, true, now);
    host(faults[_i / 2].bytes);
    sent_in(MINUTE);
    if (faults[_i / 2].complaint == NULL)
        assert_no_complaints();
    else
        assert_contains(buffer_text(&sim->complaints), faults[_i / 2].complaint);
}

TEST(a_reply_must_wait_for_the_operators_carrier)
{
    one("2741", "", OPTIONS({"start", "unlocked"}));
    sim_line_type(sim_line, sim, "aaaaaaaaaaaaaaaaaaaaaaaaaaaaaa\n", now);
    sent_in(31 * CHARACTER);
    exchange("34 79", "");
    assert_contains(buffer_text(&sim->complaints), "carrier");
}

TEST(a_2740_answers_after_the_manuals_delays)
{
    one("2740", "A", NULL);
    exchange("23 40", "");
    exchange("7C 13 40", "");
    host("7C 23 40");
    ck_assert_str_eq(sent_in(2 * CHARACTER + 330 * MILLISECOND - 1), "");
    ck_assert_str_eq(sent_in(1), "01");
    host("7C 76 23 40");
    ck_assert_str_eq(sent_in(3 * CHARACTER + 1780 * MILLISECOND - 1), "");
    ck_assert_str_eq(sent_in(1), "37");
    exchange("34 73 7C", "");
    sim_line_enter(sim_line, sim, "b", now);
    exchange("7C 23 40", "34 13 6D 7C");
    assert_paper(sim, "cb\n");
    assert_no_complaints();
}

TEST(a_2740_locks_after_no_and_drops_out)
{
    one("2740", "A",
        OPTIONS({"checking", "yes"}, {"auto-eob", "yes"}, {"code", "ebcd"}));
    sim_line_type(sim_line, sim, "Hi\nHi\n", now);
    press("bid");
    exchange("7C 23 40", "34 1C 07 1F 67 6D 5E 50");
    exchange("01", "");
    press("restart");
    sends("1C 07 1F 67 6D 5E 50");
    exchange("37", "");
    ck_assert_str_eq(sent_in(11 * SECOND), "");
    exchange("7C 23 40", "01");
    assert_paper(sim, "Hi\n-Hi\n");
    assert_no_complaints();
}

TEST(a_2740_checks_blocks_and_turns_round_on_d)
{
    one("2740", "A", OPTIONS({"checking", "yes"}));
    sim_line_enter(sim_line, sim, "", now);
    exchange("7C 23 40", "34 6D 5E 33");
    exchange("34 23 5E 7D", "37");
    exchange("23 5E 3D", "37");
    assert_no_complaints();
    exchange("23 5E 7C", "01");
    exchange("63 5E 3D", "01");
    assert_paper(sim, "\naaa-a-");
}

TEST(only_the_master_answers_for_a_group)
{
    make("2740", false);
    struct sim *a =
        add("A", OPTIONS({"group", "C"}, {"group-master", "yes"}, {"checking", "yes"}));
    struct sim *b = add("B", OPTIONS({"group", "C"}, {"checking", "yes"}));
    struct sim *d = add("D", OPTIONS({"all-call-master", "yes"}, {"checking", "yes"}));

    sim_line_connect(sim_line, true, now);
    exchange("7C 73 40", "");
    exchange("7C 76 73 40", "37");
    exchange("34 23 5E 7D", "37");
    exchange("7C 76 62 40", "37");
    exchange("34 13 5E 4D", "37");
    assert_paper(a, "ab");
    assert_paper(b, "ab");
    assert_paper(d, "b");
    ck_assert_uint_eq(a->complaint_count + b->complaint_count + d->complaint_count, 0);
}

TEST(two_masters_collide)
{
    make("2740", false);
    add("A", OPTIONS({"all-call-master", "yes"}));
    add("B", OPTIONS({"all-call-master", "yes"}));
    sim_line_connect(sim_line, true, now);
    press("paper");
    exchange("7C 76 62 40", "01");
    assert_contains(buffer_text(&sim->complaints), "another station");
}

TEST(a_model_2_gives_status_and_power_silences_it)
{
    one("2740", "A", OPTIONS({"model", "2"}));
    exchange("7C 76 23 40", "40 37");
    press("power");
    exchange("7C 23 40", "");
    press("power");
    exchange("7C 23 40", "");
    sent_in(12 * SECOND);
    exchange("7C 23 40", "01");
}

TEST(point_to_point_text_waits_for_the_motor)
{
    one("2740", "", OPTIONS({"procedure", "contention"}));
    exchange("34 3D 3D 3D 3D 3D 3D 3D 3D 3D 3D 3D 3D 3D 3D 3D 23 7C", "");
    sim_line_enter(sim_line, sim, "b", now);
    sends("34 13 6D 7C");
    assert_no_complaints();
    exchange("34 3D 23 7C", "");
    assert_contains(buffer_text(&sim->complaints), "motor");
}

TEST(transmit_control_waits_to_be_asked)
{
    one("2740", "", OPTIONS({"procedure", "transmit-control"}));
    sim_line_enter(sim_line, sim, "b", now);
    sends("");
    exchange("7C 62 40", "34 13 6D 7C");
    assert_no_complaints();
}

TEST(a_backspace_overstrikes_on_the_paper)
{
    struct cell cells[4] = {0};
    struct view view = {.rows = 1, .columns = 4, .cells = cells};

    one("2741", "", OPTIONS({"start", "unlocked"}));
    sim_line_type(sim_line, sim, "b\b_c", now);
    sent_in(MINUTE);
    sim->type->show(sim, &view);
    ck_assert(cells[0].character == 'b' && cells[1].character == 'c');
    ck_assert(cells[0].highlights == HIGHLIGHT_UNDERLINE);
}

TEST_EACH(noise_never_wedges_a_terminal, 8)
{
    static const char *const noise[] = {"7C", "34", "76", "23", "40", "5E",
                                        "37", "01", "00", "6D", "FF", "2F"};
    uint64_t seed = (uint64_t)_i + 1;

    make(_i % 2 ? "2740" : "2741", _i & 2);
    add(_i % 2 ? "A" : "", _i % 2 ? OPTIONS({"checking", "yes"}) : NULL);
    sim_line_connect(sim_line, true, now);
    for (int round = 0; round < 2000; round++) {
        host(noise[random_below(&seed, COUNT(noise))]);
        if (random_below(&seed, 200) == 0)
            sim_line_enter(sim_line, sim, "Ab", now);
        sent_in(random_below(&seed, 400) * MILLISECOND);
    }
    sim_line_forget_typed(sim_line, sim);
    sent_in(MINUTE);
    press("power");
    press("power");
    ck_assert_str_eq(sent_in(MINUTE), _i % 2 ? "" : "34");
    exchange(_i % 2 ? "7C 23 40" : "00 7C", _i % 2 ? "01" : "34");
}
