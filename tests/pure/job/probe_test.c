/* The probe against simulators with seeded straps, over a port that samples bits. */
#include "job/probe.h"

#include <stdio.h>
#include <stdlib.h>

#include "discipline/discipline.h"
#include "job/cable.h"
#include "support/bit_port.h"
#include "support/sim_host.h"
#include "terminal/table.h"

#define REACTION (2 * SECOND)

static struct {
    struct sim_line *line;
    struct sim *sim;
    struct bit_port *port;
    struct probe *probe;
    struct probe_state *state;
    const char *sign; /* that the operator types to settle the code */
    bool prints_keys;
    bool forbids;
    bool absent;
    size_t sent;
    usec now;
} rig;

static void set_up(const char *type, const struct setting_value *options)
{
    static const struct discipline *all[64];

    for (size_t i = 0; i < COUNT(all) - 1; i++)
        all[i] = discipline_at(i);
    rig.line = sim_host_new(type, false);
    rig.sim = sim_host_add(rig.line, "", options);
    rig.port = bit_port_new(rig.line, 0);
    rig.probe = probe_new(&(struct probe_plan){all, true, 20 * SECOND}, 0);
    rig.state = probe_state(rig.probe);
}

static void tear_down(void)
{
    probe_free(rig.probe);
    bit_port_free(rig.port);
    sim_line_free(rig.line);
}

/* What the operator will type, having read the screen. */
static const char *read_talk(const char *pending)
{
    const char *talk = buffer_text(&rig.state->talk);
    const char *text = strstr(talk, "Type hello") ? "hello"
                       : strstr(talk, "settle")   ? rig.sign
                                                  : pending;

    buffer_clear(&rig.state->talk);
    return rig.absent ? NULL : text;
}

static void run(void)
{
    struct probe_state *state = rig.state;
    struct bit_port_event event;
    const char *text = NULL;
    usec type_at = NEVER;

    while (state->outcome == PROBE_GOING) {
        bit_port_advance(rig.port, rig.now);
        while (bit_port_read(rig.port, &event))
            probe_hear(rig.probe, event.byte, event.kind != BIT_PORT_BYTE, rig.now);
        const usec next = probe_advance(rig.probe, rig.now);

        if (state->question != NULL) {
            probe_answer(rig.probe, state->asked ? rig.prints_keys : !rig.forbids,
                         rig.now);
            continue;
        }
        ck_assert(state->send.length == 0 || state->allowed);
        bit_port_set(rig.port, &state->framing, rig.now);
        bit_port_write(rig.port, buffer_bytes(&state->send), state->send.length,
                       rig.now);
        rig.sent += state->send.length;
        buffer_clear(&state->send);
        if (state->talk.length > 0 && (text = read_talk(text)) != NULL)
            type_at = rig.now + REACTION;
        if (rig.now >= type_at) {
            sim_line_forget_typed(rig.line, rig.sim);
            sim_line_enter(rig.line, rig.sim, text, rig.now);
            type_at = NEVER;
        }
        if (state->outcome == PROBE_GOING)
            rig.now = usec_earlier(usec_earlier(next, type_at),
                                   bit_port_advance(rig.port, rig.now));
        ck_assert_int_lt(rig.now, 5 * MINUTE);
    }
}

static void assert_key(const char *key, const char *value)
{
    char line[64];

    snprintf(line, sizeof line, "%s = %s\n", key, value);
    assert_contains(buffer_text(&rig.state->keys), line);
}

/* PROBE_FIGURES=1 prints what fepd-probe(7) reports. */
static void assert_found(const char *terminal, const char *speed, const char *code)
{
    if (getenv("PROBE_FIGURES") != NULL)
        fprintf(stderr, "figure %s %s %s %d %.1f\n", rig.sim->type->name, speed, code,
                rig.state->askings, (double)rig.now / SECOND);
    ck_assert_msg(rig.state->outcome == PROBE_FOUND, "%s %s %s", terminal, speed, code);
    assert_key("terminal", terminal);
    assert_key("speed", speed);
    assert_key("code", code);
    ck_assert_msg(strcasestr(buffer_text(&rig.sim->heard), PROBE_GREETING) != NULL,
                  "it printed %s", buffer_text(&rig.sim->heard));
    ck_assert_int_lt(rig.now, MINUTE);
}

#define DRAW(...)                                                                      \
    (const char *[]){                                                                  \
        __VA_ARGS__}[random_below(&seed, COUNT(((const char *[]){__VA_ARGS__})))]

static uint64_t seed_for(int round, char text[16])
{
    snprintf(text, 16, "%d", round + 1);
    return (uint64_t)(round + 1) * 0x9E3779B97F4A7C15;
}

TEST_EACH(a_2741_or_5100_is_found_in_each_code, 20)
{
    static const char *const codes[] = {"correspondence", "ebcd", "bcd",
                                        "apl-correspondence", "apl-ebcd"};
    char number[16];
    uint64_t seed = seed_for(_i, number);
    const char *code = codes[_i % 5], *type = _i < 10 ? "2741" : "5100";
    const char *speed = _i < 10 ? "134.5" : DRAW("134.5", "300");

    set_up(type, OPTIONS({"code", code}, {"speed", speed}, {"seed", number},
                         {"human", DRAW("yes", "no")},
                         {"start", DRAW("power-on", "unlocked", "locked")}));
    rig.sign = code[0] == 'a' ? "(" : "\"";
    run();
    assert_found("2741", speed, code);
    tear_down();
}
END_TEST

TEST_EACH(a_2740_in_contention_is_found, 12)
{
    char number[16];
    uint64_t seed = seed_for(_i, number);
    const char *code = DRAW("bcd", "ebcd", "correspondence");
    const char *speed = DRAW("134.5", "134.5", "600");

    set_up("2740", OPTIONS({"procedure", "contention"}, {"code", code},
                           {"speed", speed}, {"checking", _i % 2 ? "yes" : "no"},
                           {"seed", number}, {"human", DRAW("yes", "no")}));
    rig.sign = "\"";
    run();
    assert_found("2740", speed, code);
    assert_key("procedure", "contention");
    ck_assert_int_eq(strstr(buffer_text(&rig.state->keys), "checking") != NULL, _i % 2);
    tear_down();
}
END_TEST

static void assert_duplex(const char *duplex)
{
    assert_key(strcmp(duplex, "full") == 0   ? "echo"
               : strcmp(duplex, "loop") == 0 ? "half-duplex"
                                             : "local-copy",
               "yes");
}

TEST_EACH(an_ascii_teleprinter_is_found, 32)
{
    char number[16];
    uint64_t seed = seed_for(_i, number);
    const char *speed = DRAW("110", "110", "110", "75", "150", "300", "600", "1200");
    const char *parity = DRAW("even", "odd", "mark", "space");
    const char *duplex = DRAW("full", "local", "loop");

    set_up("tty", OPTIONS({"model", DRAW("asr33", "ksr35")}, {"speed", speed},
                          {"parity", parity}, {"duplex", duplex}, {"seed", number},
                          {"human", DRAW("yes", "no")}));
    rig.prints_keys = strcmp(duplex, "full") != 0;
    run();
    assert_found("tty", speed, "ascii");
    assert_key("parity", parity);
    assert_duplex(duplex);
    tear_down();
}
END_TEST

TEST_EACH(a_five_bit_teleprinter_is_found, 24)
{
    char number[16];
    uint64_t seed = seed_for(_i, number);
    const char *speed = DRAW("45.45", "50", "56.88", "75", "100");
    const char *code = DRAW("ita2", "us-tty"), *duplex = DRAW("full", "local", "loop");

    set_up("tty",
           OPTIONS({"model", "telex"}, {"speed", speed}, {"code", code},
                   {"duplex", duplex}, {"seed", number}, {"human", DRAW("yes", "no")}));
    rig.prints_keys = strcmp(duplex, "full") != 0;
    rig.sign = "'";
    run();
    assert_found("tty", speed, code);
    assert_duplex(duplex);
    tear_down();
}
END_TEST

TEST_EACH(a_vt100_is_found, 16)
{
    static const char *const speeds[] = {"110",  "300",  "600",  "1200",
                                         "2400", "4800", "9600", "19200"};

    set_up("vt100",
           OPTIONS({"speed", speeds[_i / 2]}, {"human", _i % 2 ? "yes" : "no"}));
    run();
    assert_found("tty", speeds[_i / 2], "ascii");
    assert_key("model", "vt100");
    assert_key("parity", "none");
    tear_down();
}
END_TEST

TEST(without_leave_it_only_listens)
{
    set_up("tty", NULL);
    rig.forbids = true;
    run();
    assert_key("speed", "110");
    assert_contains(buffer_text(&rig.state->notes), "Duplex was not tested");
    ck_assert_uint_eq(rig.sent, 0);
    tear_down();
}
END_TEST

TEST(a_terminal_that_nobody_types_on_is_silent)
{
    set_up("tty", NULL);
    rig.absent = true;
    run();
    ck_assert_int_eq(rig.state->outcome, PROBE_SILENT);
    tear_down();
}
END_TEST

/* The bytes are from the code charts, not from a simulator. */
TEST_EACH(the_word_is_known_from_literal_bytes_and_kept_when_stopped, 4)
{
    static const char *const cases[][2] = {
        {"48 C5 CC CC CF 8D", "parity = even"},
        {"C8 45 4C 4C 4F 0D", "parity = odd"},
        {"1F 14 01 12 12 18 08 02", "code = ita2"},
        {"34 07 6B 31 31 19 6D 7C", "code = ebcd"},
    };
    const struct discipline *both[] = {discipline_find("2741", NULL, NULL),
                                       discipline_find("tty", NULL, NULL), NULL};
    struct probe *probe = probe_new(&(struct probe_plan){both, false, MINUTE}, 0);
    const struct buffer *bytes = from_hex(cases[_i][0]);

    for (size_t i = 0; i < bytes->length; i++)
        probe_hear(probe, buffer_bytes(bytes)[i], false, 0);
    probe_stop(probe);
    assert_contains(buffer_text(&probe_state(probe)->keys), cases[_i][1]);
    ck_assert_ptr_null(strstr(buffer_text(&probe_state(probe)->keys), "speed"));
    probe_free(probe);
}
END_TEST

TEST(signals_tell_of_the_cable)
{
    struct buffer text = {0};

    cable_describe(0, &text);
    assert_contains(buffer_text(&text), "three wires");
    cable_describe(MODEM_DSR | MODEM_CARRIER, &text);
    assert_contains(buffer_text(&text), "CTS off, DSR on, carrier on.\nThe far end is");
    buffer_free(&text);
}
END_TEST
