#include "support/test.h"
#include "telnet/screen.h"

static struct screen screen;

static void echo(const char *text)
{
    struct buffer line = {0};

    buffer_add_text(&line, text);
    screen_echo(&screen, &line);
    buffer_free(&line);
}

static void show(const char *text)
{
    screen_text(&screen, text, strlen(text));
}

static void expect(const char *output)
{
    ck_assert_str_eq(buffer_text(&screen.output), output);
    buffer_clear(&screen.output);
}

static void start(const char *text, const char *typed)
{
    screen_free(&screen);
    screen = (struct screen){0};
    show(text);
    echo(typed);
    buffer_clear(&screen.output);
}

static const char *const changes[][3] = {
    {"ab", "abc", "c"},         {"abc", "ab", "\b \b"},
    {"aé", "aè", "\b \bè"},     {"a漢", "a", "\b \b\b \b"},
    {"ae\u0301", "a", "\b \b"}, {"abc\t", "abc", "\b \b\b \b\b \b"},
};

TEST_EACH(only_the_change_is_drawn, COUNT(changes))
{
    start("? ", changes[_i][0]);
    echo(changes[_i][1]);
    expect(changes[_i][2]);
}

TEST(text_goes_in_front_of_a_half_typed_line)
{
    start("", "ab");
    show("news\n");
    echo("ab");
    expect("\b \b\b \bnews\nab");
}

TEST(a_wrapped_line_is_redrawn_once)
{
    char typed[101] = {0};

    memset(typed, 'x', 100);
    start("", typed);
    show("n");
    echo(typed);
    show("o");
    echo(typed);
    show("\n");
    expect("\nno\n");
    echo(typed);
    expect(typed);
}

TEST(controls_are_not_shown)
{
    start("", "");
    show("a\033[2J\r\016\177\302\233\t\b\a\n");
    screen_notice(&screen, "b\033c");
    expect("a[2J\t\b\a\n[bc]\n");
}

TEST(labels_tell_directions_apart)
{
    static const char in[] = "< ";
    static const char out[] = "> ";

    start("", "");
    screen_labelled(&screen, in, "a", 1);
    screen_labelled(&screen, in, "b\nc", 3);
    screen_labelled(&screen, out, "d", 1);
    screen_notice(&screen, "note");
    screen_labelled(&screen, out, "e\n", 2);
    expect("< ab\n< c\n> d\n[note]\n> e\n");
}
