/* The APL elements, and `code = auto`. BS is 5D, UC 1C, LC 1F, NL 6D and LF 6E. */
#include "support/bench.h"

static struct bench_station *desk;

static void connect_terminal(const char *keys)
{
    bench_line("2741", NULL, keys);
    desk = bench_add(ROLE_STATION, "");
    bench_start();
    terminal_says("34");
}

static struct sim *connect_simulator(const char *keys, const char *code,
                                     const char *station_keys)
{
    bench_line("2741", NULL, keys);
    desk = bench_add(ROLE_STATION, station_keys);
    struct sim *sim = bench_add_terminal("", OPTIONS({"code", code}));
    bench_start();
    return sim;
}

static void type(struct sim *sim, const char *keys)
{
    sim_line_type(bench.sim_line, sim, keys, bench.now);
    bench_wait(MINUTE);
}

static const struct {
    const char *keys;
    const char *text;
    const char *bytes;
} printed[] = {
    {"code=apl-ebcd", "a←⍳1", "23 02 1C 67 1F 20 7C"},
    {"code=apl-correspondence", "a←⍳1", "79 01 1C 19 1F 20 7C"},
    {"code=apl-ebcd", "⌽1", "1C 19 5D 49 1F 20 7C"},
    {"code=apl-ebcd", "A\u0332", "23 5D 1C 5B 1F 7C"},
    {"code=apl-ebcd", "∈∣⋆−^", "1C 6B 49 79 01 54 1F 7C"},
};

TEST_EACH(signs_print_as_the_element_has_them, COUNT(printed))
{
    connect_terminal(printed[_i].keys);
    bench_queue(desk, printed[_i].text);
    terminal_says("7C");
    host_says("34");
    host_says(printed[_i].bytes);
}

static const char *const typed[][2] = {
    {"○\b|\n", "⌽\n"},
    {"|\b○\n", "⌽\n"},
    {"⍋x\n", "⍋X\n"},
    {"A\b_\n", "A\u0332\n"},
    {"_\bA\n", "A\u0332\n"},
    {"○○○\b\b\b| *1\n", "⌽○⍟1\n"},
    {"A C\b\bB\n", "ABC\n"},
    {"A\bA⌽\b○\n", "A⌽\n"},
    {"O\bU\bT1\b\b  2\n", "O\bU\bT12\n"},
    {"\b\bAB\b\b\b_\n", "A\u0332B\n"},
    {"ABC\b\b\vX\n", "AX\n"},
};

TEST_EACH(what_is_on_the_paper_is_what_is_sent, COUNT(typed))
{
    struct sim *sim =
        connect_simulator("code=apl-correspondence", "apl-correspondence", "");

    type(sim, typed[_i][0]);
    assert_text(desk->input, typed[_i][1]);
    assert_text(sim->complaints, "");
}

TEST(the_indent_of_a_prompt_can_be_typed_in)
{
    connect_terminal("code=apl-ebcd");
    bench_queue(desk, "      ");
    terminal_says("7C");
    host_says("34 40 40 40 40 40 40 7C");
    terminal_says("34 20 5D 5D 5D 23 6D");
    assert_text(desk->input, "A 1\n");
}

TEST(attention_after_backspace_corrects_and_the_line_goes_on)
{
    connect_terminal("code=apl-ebcd");
    terminal_says("23 13 73 5D 5D 7C");
    host_says("34 6E 3D 1C 64 1F 5D 6E 3D 7C");
    terminal_says("34 20 6D 7C");
    assert_text(desk->input, "A1\n");
    ck_assert_int_eq(desk->attentions, 0);
}

TEST(overstrikes_take_one_column_up_to_the_margin)
{
    struct sim *sim = connect_simulator("code=apl-ebcd", "apl-ebcd", "width=10");
    struct cell cells[4][20] = {0};

    bench_queue(desk, "⌽⌽⌽⌽⌽⌽⌽⌽⌽A\u0332⍋");
    type(sim, "\n");
    sim->type->show(sim, &(struct view){.rows = 4, .columns = 20, .cells = cells[0]});
    ck_assert_uint_eq(cells[1][8].character, u'⌽');
    ck_assert_uint_eq(cells[1][9].character, 'A');
    ck_assert_uint_eq(cells[1][9].highlights, HIGHLIGHT_UNDERLINE);
    ck_assert_uint_eq(cells[2][0].character, u'⍋');
    assert_text(sim->complaints, "");
}

static const char *const first_lines[][2] = {
    {"correspondence", "logon Ann\n"},
    {"ebcd", "LOGIN\n"},
    {"ebcd", " call unix\n"},
    {"correspondence", "Help\n"},
    {"apl-correspondence", ")1234:KEY\n"},
    {"apl-ebcd", ")77\n"},
};

TEST_EACH(the_first_known_word_settles_the_code, COUNT(first_lines))
{
    struct sim *sim = connect_simulator("code=auto", first_lines[_i][0], "");

    bench_queue(desk, "HELD 42\n");
    type(sim, "helper\n");
    ck_assert_ptr_nonnull(strcasestr(buffer_text(&sim->heard), "type help\n"));
    assert_text(desk->input, "");
    assert_text(desk->delivered, "");

    buffer_clear(&sim->heard);
    type(sim, first_lines[_i][1]);
    ck_assert_str_eq(bench.circuit.code, first_lines[_i][0]);
    assert_text(desk->input, first_lines[_i][1]);
    assert_text(sim->heard, "HELD 42\n");
    assert_text(sim->complaints, "");
}

TEST(each_caller_is_asked_afresh_and_attention_is_not_passed_on)
{
    connect_terminal("code=auto");
    terminal_says("07 6B 31 79 6D 7C");
    assert_text(desk->input, "help\n");
    bench_start();
    terminal_says("34 23 6D 7C");
    bench_wait(MINUTE);
    terminal_says("34 7C");
    assert_text(desk->input, "help\n");
    ck_assert_int_eq(desk->attentions, 0);
}
