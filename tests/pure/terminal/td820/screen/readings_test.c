/* Forms and old text, under each strap and each reading of the manual. */
#include <stdio.h>

#include "support/bench.h"

static const struct {
    const char *keys;
    struct setting_value straps[6];
} desks[] = {
    {"typing-field=no", {{0}}},
    {"", {{0}}},
    {"", {{"store-etx", "no"}}},
    {"", {{"store-cr", "no"}}},
    {"", {{"forms-etx", "cursor"}}},
    {"", {{"forms-etx", "text-end"}}},
    {"", {{"send-after-cr", "yes"}, {"send-delimiters", "yes"}}},
    {"", {{"keep-forms", "yes"}, {"hide-damage", "yes"}}},
    {"", {{"forms-transmit", "whole"}}},
    {"emulation=td800",
     {{"transmit", "home-to-cursor"},
      {"forms-transmit", "home-to-cursor"},
      {"soh-clears", "yes"},
      {"store-etx", "no"},
      {"dc2", "forms"}}},
};

static struct bench_station *desk;
static struct sim *sim;

static void sit_down(int which)
{
    char keys[64];

    snprintf(keys, sizeof keys, "address=1A %s", desks[which].keys);
    bench_line("td820", NULL, "");
    desk = bench_add(ROLE_STATION, keys);
    sim = bench_add_terminal("1A", desks[which].straps);
    bench_start();
    bench_wait(SECOND);
}

static void press(const char *key, int times)
{
    while (times-- > 0)
        ck_assert(sim_line_press(bench.sim_line, sim, key, bench.now));
    bench_wait(5 * SECOND);
}

static void enter(const char *text, const char *key)
{
    ck_assert(sim_line_type(bench.sim_line, sim, text, bench.now));
    press(key, 1);
}

static void show(const char *text)
{
    bench_queue(desk, text);
    bench_wait(5 * SECOND);
}

static bool shows(int row, const char *text)
{
    static struct cell cells[24][80];
    struct view view = {.rows = 24, .columns = 80, .cells = cells[0]};

    sim->type->show(sim, &view);
    for (int column = 0; text[column] != '\0'; column++)
        if (cells[row][column].character != (uint8_t)text[column])
            return false;
    return true;
}

static const struct {
    const char *form, *typed, *reply;
    int most_tries;
} forms[] = {
    {"Name [name   ] OK? [k]\n", "SMITH\tY", "name=SMITH\nk=Y\n", 1},
    {"[a  ] [   n]\n", "X\t250", "a=X\nn=250\n", 2},
    {"[a  ] [b  ]\n@b value = OLD\n", "X", "a=X\nb=OLD\n", 2},
    {"[a  ] [b  ]\n@a value = OLD\n", "\tY\t", "a=OLD\nb=Y\n", 3},
    {"[    n] [b ]\n", "12\t\t", "n=12\nb=\n", 3},
};

TEST_EACH(a_form_comes_back_whole_or_is_asked_for_again, COUNT(desks) * COUNT(forms))
{
    const size_t which = (size_t)_i % COUNT(forms);
    const char *form = forms[which].form;

    sit_down(_i / (int)COUNT(forms));
    queue_add(&desk->station.output, ORIGIN_FORM, form, strlen(form));
    bench_wait(5 * SECOND);
    enter(forms[which].typed, "xmt");
    for (int try = 1; try < forms[which].most_tries && desk->input.length == 0; try++) {
        ck_assert_int_ge(sim->bells, try);
        /* That terminal has cleared the number, of which it sent only a part. */
        if (which == 1 && strstr(desks[_i / (int)COUNT(forms)].keys, "td800") != NULL)
            enter("250", "rcv");
        press("home", 1);
        press("rtab", 1);
        press("xmt", 1);
    }
    assert_text(desk->input, forms[which].reply);
    assert_text(sim->complaints, "");
}

TEST_EACH(old_output_is_never_input, COUNT(desks) * 6)
{
    const int ups = _i % 3 + 1;

    sit_down(_i / 6);
    show("WELCOME\n$ ");
    enter("show 1", "xmt");
    show("rm -r x\nreboot now\n$ ");
    buffer_clear(&desk->input);
    press("left", _i % 6 / 3 * 2);
    press("up", ups);
    press("xmt", 1);
    assert_text(desk->input, "");
    press("clear", 1);
    enter("date", "xmt");
    assert_text(desk->input, "date\n");
}

TEST_EACH(an_edit_that_was_not_sent_is_undone_and_reported, 2)
{
    sit_down(0);
    show("$ ");
    enter("show 1", "xmt");
    show("rm -r x\n$ ");
    if (_i == 1)
        bench_start();
    press("up", 2);
    press("right", 5);
    enter("2", "xmt");
    ck_assert(shows(_i == 1 ? 0 : 3, "-- NOT SENT"));
    enter("pwd", "xmt");
    assert_text(desk->input, "show 1\npwd\n");
}

TEST_EACH(return_and_etx_leave_the_screen_as_it_is, COUNT(desks))
{
    sit_down(_i);
    show("WELCOME\n$ ");
    for (int i = 0; i < 3; i++) {
        enter("pwd", "enter");
        show("/home\n$ ");
    }
    ck_assert(shows(0, "WELCOME") && shows(5, "$ pwd") && shows(6, "/home"));
    enter("ls", "xmt");
    assert_text(desk->input, "pwd\npwd\npwd\nls\n");
    assert_text(sim->complaints, "");
}
