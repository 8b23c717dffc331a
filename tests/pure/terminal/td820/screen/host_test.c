/* Hosts' programs on a strict simulated TD820, with each way of transmitting. */
#include <stdio.h>

#include "support/bench.h"
#include "text/vt_screen.h"
#include "util/utf8.h"

#ifdef HAVE_VTERM

#define CSI "\033["
#define ENTER_LESS CSI "?1049h" CSI "?1h\033=\r"
#define LEAVE_LESS "\r" CSI "K" CSI "?1l\033>" CSI "?1049l"
#define MORE "-- MORE. PRESS XMT --"

static const struct {
    const char *keys;
    struct setting_value straps[3];
    const char *transmit[2];
} desks[] = {
    {"", {{0}}, {"xmt"}},
    {"", {{0}}, {"send"}},
    {"", {{0}}, {"enter"}},
    {"transmit-range=typed", {{0}}, {"send"}},
    {"model=td821", {{"model", "td821"}}, {"xmt"}},
    {"transmit-range=home-to-cursor clears-on-receive=yes",
     {{"transmit", "home-to-cursor"}, {"soh-clears", "yes"}},
     {"xmt"}},
    {"transmit-range=cursor-to-end", {{"transmit", "cursor-to-end"}}, {"home", "xmt"}},
    {"transmit-range=cursor-to-end", {{"transmit", "cursor-to-end"}}, {"send"}},
};

static size_t which;
static struct bench_station *desk;
static struct sim *sim;
static struct cell cells[24][80];

static void sit_down(int index, const char *more_keys)
{
    char keys[128];

    which = (size_t)index;
    snprintf(keys, sizeof keys, "address=1A %s %s", desks[which].keys, more_keys);
    bench_line("td820", NULL, "");
    desk = bench_add(ROLE_STATION, keys);
    desk->station.hosted = true;
    sim = bench_add_terminal("1A", desks[which].straps);
    bench_start();
    bench_wait(SECOND);
}

static void host_queues(const char *text)
{
    queue_add(&desk->station.output, ORIGIN_SCREEN, text, strlen(text));
}

static void host_writes(const char *text)
{
    host_queues(text);
    bench_wait(5 * SECOND);
}

static void press(const char *key)
{
    ck_assert(sim_line_press(bench.sim_line, sim, key, bench.now));
}

/* Returns what the host gets. */
static const char *enter(const char *text)
{
    buffer_clear(&desk->input);
    ck_assert(sim_line_type(bench.sim_line, sim, text, bench.now));
    for (size_t i = 0; i < 2 && desks[which].transmit[i] != NULL; i++)
        press(desks[which].transmit[i]);
    bench_wait(8 * SECOND);
    return buffer_text(&desk->input);
}

/* The rows, without the blanks that end them or the screen, or stored marks. */
static const char *shown(void)
{
    static struct buffer text;
    struct view view = {.rows = 24, .columns = 80, .cells = cells[0]};
    size_t kept = 0;

    memset(cells, 0, sizeof cells);
    sim->type->show(sim, &view);
    buffer_clear(&text);
    for (int row = 0; row < view.rows; row++) {
        size_t end = text.length;

        for (int column = 0; column < view.columns; column++) {
            const uint32_t character = cells[row][column].character;
            const bool is_blank = character <= ' ' || character == U'∇' ||
                                  character == U'⊠' || character == U'▷' ||
                                  character == U'◁';

            utf8_add(&text, is_blank ? ' ' : character);
            if (!is_blank)
                kept = end = text.length;
        }
        buffer_truncate(&text, end);
        buffer_add_byte(&text, '\n');
    }
    buffer_truncate(&text, kept);
    return buffer_text(&text);
}

#define shows(text) ck_assert_str_eq(shown(), text)
#define sends(typed, text) ck_assert_str_eq(enter(typed), text)

TEST_EACH(a_pager_is_worked_and_left, COUNT(desks))
{
    sit_down(_i, "");
    host_writes(ENTER_LESS "one\r\ntwo\r\n" CSI "3mfile" CSI "23m" CSI "K");
    shows("\none\ntwo\nfile");
    ck_assert_uint_eq(cells[3][0].highlights, HIGHLIGHT_REVERSE);
    ck_assert_uint_eq(cells[3][5].highlights | cells[2][0].highlights, 0);
    press("clear");
    sends("/two", "/two\n");
    ck_assert_int_eq(desk->origin, ORIGIN_TERMINAL);
    shows("\none\ntwo\nfile");
    sends("", "\n");
    sends("<down><SP>", "\033OB ");
    ck_assert_int_eq(desk->origin, ORIGIN_KEYS);
    sends("q<>", "q");
    host_writes(LEAVE_LESS "$ ");
    shows("$");
    assert_text(sim->complaints, "");
}

TEST(a_selection_made_with_colours_stands_out)
{
    sit_down(0, "");
    host_writes(CSI "H" CSI "30;47m one " CSI "37;44m two " CSI "30;47m six " CSI "m");
    shows("\n one  two  six");
    ck_assert_uint_eq(cells[1][1].highlights, HIGHLIGHT_REVERSE);
    ck_assert_uint_eq(cells[1][6].highlights, 0);
    ck_assert_uint_eq(cells[1][11].highlights, HIGHLIGHT_REVERSE);
}

TEST(only_changes_are_sent_and_a_flood_is_one_message)
{
    sit_down(0, "");
    host_writes(CSI "H" CSI "2Jload 0.10 and a long unchanging text");
    buffer_clear(&sim->heard);
    for (int i = 0; i < 500; i++)
        host_queues(CSI "Hload 0.77 and a long");
    host_writes(CSI "1;8H42");
    shows("\nload 0.42 and a long unchanging text");
    assert_text(sim->heard, "42\n");
}

TEST(typing_survives_a_refresh_and_nothing_is_drawn_twice)
{
    sit_down(0, "");
    host_writes(CSI "Ha");
    ck_assert(sim_line_type(bench.sim_line, sim, "ki", bench.now));
    bench_wait(SECOND);
    host_writes("b" CSI);
    host_writes("Cc");
    bench_wait(MINUTE);
    shows("ki\na");
    sends("ll", "kill\n");
    shows("\nab c");
}

TEST_EACH(scrolling_output_is_paged_even_after_clear, 2)
{
    struct buffer seen = {0};
    char line[32];

    sit_down(0, "");
    host_writes(_i ? CSI "H" CSI "J$ " : "\033]0;title\a$ ");
    sends("ls", "ls\n");
    host_queues("ls\r\n");
    for (int i = 0; i < 70; i++) {
        snprintf(line, sizeof line, CSI "1;34mL%02d" CSI "m\r\n", i);
        host_queues(line);
    }
    host_writes("$ ");
    for (int page = 0; page < 3; page++) {
        assert_contains(shown(), MORE);
        buffer_printf(&seen, "%s\n", shown());
        sends("", "");
    }
    buffer_add_text(&seen, shown());
    for (int i = 0; i < 70; i++) {
        snprintf(line, sizeof line, "L%02d\n", i);
        assert_contains(buffer_text(&seen), line);
    }
    assert_text(sim->complaints, "");
    buffer_free(&seen);
}

TEST(what_only_begins_like_an_echo_is_shown)
{
    sit_down(0, "");
    host_writes("? ");
    sends("HELLO", "HELLO\n");
    host_writes("HELP\r\n");
    shows("? HELLO\nHELP");
}

TEST(lines_typed_ahead_of_their_echo_show_once)
{
    sit_down(0, "");
    host_writes("? ");
    ck_assert(sim_line_type(bench.sim_line, sim, "ONE", bench.now));
    press("xmt");
    ck_assert(sim_line_type(bench.sim_line, sim, "T", bench.now));
    bench_wait(SECOND);
    host_writes("ONE\r\n");
    enter("WO");
    host_writes("TWO\r\nDONE\r\n");
    shows("? ONE\nTWO\nDONE");
}

TEST_EACH(a_message_is_read_before_the_program_returns, 2)
{
    sit_down(0, "");
    host_writes(CSI "Htop");
    bench_queue(desk, "LUNCH\n");
    host_writes(_i ? " again" : CSI "m");
    shows("LUNCH\n" MORE);
    sends("", "");
    shows(_i ? "\ntop again" : "\ntop");
    bench_queue(desk, "TEA\n");
    bench_wait(MINUTE);
    shows("TEA");
    sends("", "");
    assert_contains(shown(), "\ntop");
}

TEST(a_new_host_and_a_restart_begin_afresh)
{
    sit_down(0, "");
    host_writes(ENTER_LESS "old" CSI "3");
    desk->station.call_began = desk->station.output.last_id;
    host_writes("login: ");
    assert_contains(shown(), MORE);
    sends("", "");
    shows("login:");
    sends("top", "top\n");
    host_writes("top\r\n" CSI "Htasks");
    shows("\ntasks");
    bench_start();
    host_writes("new");
    shows("new");
}

TEST(numbers_are_keys_and_the_interrupt_is_attention)
{
    sit_down(0, "");
    host_writes("$ ");
    press("ctrl");
    sends("27", "\033");
    press("ctrl");
    sends("41", "\033[A");
    sends("a<b> <LT>SP><c-d>", "a<b> <SP>\004");
    for (int i = 0; i < 99; i++)
        host_queues("y\r\n");
    host_writes("y");
    sends("<C-C>", "");
    press("ctrl");
    sends("03", "");
    ck_assert_int_eq(desk->attentions, 2);
    desk->station.hosted = false;
    sends("<INT>", "<INT>\n");
}

TEST_EACH(a_secret_is_never_seen_or_remembered, 2 * COUNT(desks))
{
    sit_down(_i / 2, "");
    host_writes(_i % 2 ? CSI "HPassword: " : "Password: ");
    desk->station.secrecy.asked = true;
    bench_wait(5 * SECOND);
    ck_assert(sim_line_type(bench.sim_line, sim, "xyz<SP>", bench.now));
    bench_wait(3 * SECOND);
    ck_assert_ptr_null(strstr(shown(), "xyz"));
    sends("", "xyz<SP>\n");
    ck_assert_int_eq(desk->station.memory[MEMORY_SEQUENCE], 0);
    desk->station.secrecy.asked = false;
    host_writes("\r\nWelcome");
    assert_contains(shown(), "Welcome");
    ck_assert_ptr_null(strstr(shown(), "xyz"));
    sends("ls", "ls\n");
    assert_text(sim->complaints, "");
}

TEST(a_host_may_draw_with_the_terminals_own_codes)
{
    sit_down(0, "control-codes=yes");
    host_writes("\f\033\"\"!here\033\"  ");
    shows("\n  here");
    sends("<SP>", "<SP>");
    ck_assert_int_eq(desk->origin, ORIGIN_KEYS);
}

TEST_EACH(any_output_is_survived, 4)
{
    static const char *const pieces[] = {
        CSI,      CSI,      CSI,        "\033", "?",     ";",    ";",       "0",
        "1",      "7",      "24",       "80",   "9999",  "H",    "r",       "m",
        "b",      "@",      "L",        "M",    "P",     "S",    "T",       "X",
        "Z",      "I",      "J",        "K",    "4h",    "l",    "#6",      "(0",
        "8",      "\r",     "\n",       "\t",   "\b",    "\016", "\003",    "漢",
        "\u0301", "\u200b", "\xc2\x9b", "38;",  "word ", "\a",   CSI "79G", CSI "23H",
    };
    uint64_t seed = (uint64_t)_i + 1;

    sit_down(0, "paging=no");
    for (int turn = 0; turn < 10; turn++) {
        host_queues(ENTER_LESS);
        for (int i = 0; i < 3000; i++)
            host_queues(pieces[random_below(&seed, COUNT(pieces))]);
        bench_wait(3 * SECOND);
    }
    host_writes(LEAVE_LESS "done");
    shows("done");
    assert_text(sim->complaints, "");
}

#else

TEST(there_is_no_screen_without_libvterm)
{
    ck_assert(!vt_screen_is_available());
}

#endif
