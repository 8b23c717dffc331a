#include "support/test.h"
#include "terminal/td820/screen/options.h"
#include "terminal/td820/screen/screen.h"
#include "text/form.h"

#include <stdio.h>
#include <stdlib.h>

#define FF "\f"
#define DC1 "\021"
#define ESC "\033"
#define AT(place) ESC "\"" place ESC "J"
#define MORE "-- MORE. PRESS XMT -- "
#define REFUSAL "-- NOT SENT. TYPE IT BELOW --\r" ESC "?" DC1
#define FOOTER(video, field)                                                           \
    ESC "\"!!" video "TAB TO HERE, THEN XMT " field "\017" ESC "\" !"
#define LEAVE_FORMS ESC "X" FF "____________"

#define sends(codes) ck_assert_str_eq(message(true), codes)
#define reads(text, lines) ck_assert_str_eq(transmit(text), lines)

static const struct framing framing = {.speed = 9600, .data_bits = 8, .stop_bits = 1};
static struct td820_options options;
static struct td820 *screen;
static struct queue output;
static struct error error;
static enum origin origin;

static void restart(void)
{
    const int64_t memory = screen != NULL ? td820_memory(screen) : 0;

    td820_free(screen);
    screen = td820_new(&options, &framing, memory, false);
}

static void start(const char *key, const char *value)
{
    settings_init(td820_settings, &options);
    options.typing_field = TD820_NO; /* typing_test.c has the field */
    if (key != NULL)
        ck_assert(settings_set(td820_settings, &options, key, value, &error));
    ck_assert(td820_check(&options, &error));
    restart();
}

static void queue(const char *text)
{
    queue_add(&output, ORIGIN_CLIENT, text, strlen(text));
}

static void queue_form(const char *text)
{
    queue_add(&output, ORIGIN_FORM, text, strlen(text));
}

static void queue_lines(int count)
{
    while (count-- > 0)
        queue("X\n");
}

/* The next message, with _ for a NUL. */
static const char *message(bool acknowledged)
{
    static struct buffer text;

    ck_assert_ptr_null(td820_obstacle(screen, &output));
    buffer_clear(&text);
    td820_compose(screen, &output, &text);
    td820_sent(screen, acknowledged);
    if (acknowledged)
        queue_confirm(&output, NULL, NULL);
    else
        queue_rewind(&output);
    for (size_t i = 0; i < text.length; i++)
        if (text.storage[text.start + i] == 0)
            text.storage[text.start + i] = '_';
    return buffer_text(&text);
}

static const char *transmit(const char *text)
{
    static struct buffer lines;

    buffer_clear(&lines);
    origin = td820_read(screen, (const uint8_t *)text, strlen(text), &lines);
    td820_accept(screen, (const uint8_t *)text, strlen(text));
    return buffer_text(&lines);
}

/* A first row at full width, and what follows. */
static const char *rows(const char *first, const char *rest)
{
    static char text[2000];

    snprintf(text, sizeof text, "%-80s%s", first, rest);
    return text;
}

TEST(lines_follow_each_other_and_a_retry_is_the_same)
{
    start(NULL, NULL);
    queue("Hello\n");
    sends(FF "Hello\r" DC1);
    queue("> ");
    ck_assert_str_eq(message(false), AT(" !") "> " DC1);
    sends(AT(" !") "> " DC1);
    reads("Hello\r> ls", "ls\n");
    queue("a\n");
    sends(AT("$!") "\ra\r" DC1);
}

static const struct {
    const char *key, *value, *text, *codes;
} texts[] = {
    {NULL, NULL, "a\tb  \r\n", FF "a       b\r" DC1},
    {NULL, NULL, "_\bab\b_c\bc", FF "abc" DC1},
    {NULL, NULL, "10%\r99", FF "99%" DC1},
    {NULL, NULL, "\a\ax", FF "x" ESC "?" DC1},
    {NULL, NULL, "a\003\004\001\033\037b", FF "ab" DC1},
    {NULL, NULL, "{~}é", FF "_\\^e" DC1},
    {"character-set", "usascii", "{~}\\", FF "{~}\\" DC1},
    {"character-set", "germany", "Grün §", FF "GR]N @" DC1},
    {"character-set", "norway", "æøå", FF "#@$" DC1},
    {"character-set", "cyrillic", "Мир", FF "mir" DC1},
    {"model", "td823", "アンがｿ(", FF "&~:\"`*" DC1},
    {"characters", "5C=Ñ 23=U+00A3", "ñ£", FF "\\#" DC1},
    {"lower-case", "no", "abc", FF "ABC" DC1},
    {"keep-receive", "no", "a", FF "a"},
    {"emulation", "b9352", "a", FF "A"},
    {"emulation", "td700-dl1", "[a]", FF "(A)" DC1},
    {"control-codes", "yes", "\f\037a\036\033W\n", "\f\037a\036\033W\n" DC1},
    {"control-codes", "yes", "\001\002a\003\020\004\005b\020P\021", "ab\020P" DC1},
};

TEST_EACH(text_is_encoded, COUNT(texts))
{
    start(texts[_i].key, texts[_i].value);
    queue(texts[_i].text);
    sends(texts[_i].codes);
}

TEST(a_full_row_needs_no_return)
{
    char row[81] = {0};
    char codes[100];

    start(NULL, NULL);
    queue(memset(row, 'a', 80));
    message(true);
    queue("\nb");
    sends(AT(" !") "b" DC1);
    snprintf(codes, sizeof codes, "%sb%s", row, "c");
    reads(codes, "c\n");
}

static const struct {
    const char *model;
    int lines, size;
} models[] = {
    {"td821", 10, 960}, {"td822", 22, 1920}, {"td823", 8, 640}, {"td824", 18, 1280}};

TEST_EACH(a_full_screen_waits_even_across_a_restart, COUNT(models))
{
    start("model", models[_i].model);
    queue_lines(models[_i].lines);
    ck_assert_ptr_null(strstr(message(true), MORE));
    restart();
    queue("Y\n");
    assert_contains(message(true), MORE);
    restart();
    assert_contains(td820_obstacle(screen, &output), "full");
    reads("", "");
    sends(FF "Y\r" DC1);

    for (int i = 0; i < 5000; i++)
        queue("Z");
    ck_assert_int_le(strlen(message(true)), models[_i].size);
}

TEST(typing_turns_the_page_too)
{
    char page[200];

    start("model", "td821");
    queue_lines(11);
    snprintf(page, sizeof page, "%s", message(true) + 1);
    memcpy(strchr(page, DC1[0]), "q", sizeof "q");
    reads(page, "q\n");
    sends(FF "X\r" DC1);
}

TEST(without_paging_nothing_waits)
{
    start("paging", "no");
    queue_lines(23);
    message(true);
    sends(FF "X\r" DC1);
}

TEST(a_terminal_that_clears_itself_is_repainted)
{
    start("clears-on-receive", "yes");
    queue("a\n");
    message(true);
    queue("b\n");
    sends(FF "a\rb\r" DC1);
}

TEST_EACH(old_text_is_not_input_however_returns_are_sent, 6)
{
    const char *const ways[] = {"HELLO\r", "HELLO", NULL};
    const char *first = ways[_i % 3];

    start(NULL, NULL);
    queue("HELLO\n");
    message(true);
    if (_i >= 3)
        restart();
    reads(first ? rows(first, "HELLO") : "HELLO\rHELLO", "HELLO\n");
    reads(first ? rows(first, "HELLOHELLO") : "HELLO\rHELLOHELLO", "HELLO\n");
    reads(first ? rows(first, "HELLOHELLO") : "HELLO\rHELLOHELLO", "");
}

TEST(the_hosts_own_text_is_refused_and_may_then_be_typed)
{
    start(NULL, NULL);
    queue("ls\nrm x\n");
    message(true);
    reads("rm x\r", "");
    sends(FF "ls\rrm x\r" REFUSAL);
    reads("ls", "");
    sends(FF "\rls\rrm x\r-- NOT SENT. TYPE IT BELOW --\r" REFUSAL);
    reads("ls", "ls\n");
    reads("rm x\r", "rm x\n");
}

TEST(an_emulator_sends_only_what_was_typed)
{
    start(NULL, NULL);
    queue("OH HI\n");
    message(true);
    reads("HI", "HI\n");
    reads("HI", "HI\n");
    restart();
    reads("HI", "HI\n");
    reads("HI THERE", "HI THERE\n");
    reads("A\rB\r\n\rC\033\177", "A\nB\n\nC\n");
    for (int i = 0; i < 10000; i++) {
        char text[16];

        snprintf(text, sizeof text, "%d", i);
        const char *line = transmit(text);
        ck_assert(strtol(line, NULL, 10) == i && strlen(line) == strlen(text) + 1);
    }
}

TEST_EACH(output_goes_on_below_input_that_came_alone, 2)
{
    start(NULL, NULL);
    queue("HELLO\n> ");
    message(true);
    reads("ls", "ls\n");
    queue("a\n");
    sends(AT("$!") "\ra\r" DC1);
    reads(_i == 0 ? "HELLO\r> ls\ra\rpwd" : "ls\r\ra\rpwd", "pwd\n");
}

TEST(the_typed_range_removes_nothing)
{
    start("transmit-range", "typed");
    reads("LS", "LS\n");
    reads("LS -L", "LS -L\n");
}

TEST(typing_piles_up_on_a_real_screen)
{
    start(NULL, NULL);
    reads("ONE", "ONE\n");
    reads("ONETWO", "TWO\n");
    reads("ONETWO\rTHREE\r", "THREE\n");
    reads("ONETWO\rTHREE\r\r", "\n");
}

TEST(edits_above_the_cursor_are_input)
{
    start(NULL, NULL);
    queue("TITLE\nTHE COW SAT\n> ");
    message(true);
    reads("TITLE\rTHE COW SAT\r> ls", "ls\n");
    reads("TITLE\rTHE COW SAT\r> ln", "ln\n");
    reads("TITLE\rTHE CAT SAT\r> ln", "CAT\n");
}

TEST(cursor_to_end_of_screen)
{
    char text[1921];

    start("transmit-range", "cursor-to-end");
    queue("HELLO\n> ");
    message(true);
    snprintf(text, sizeof text, "%-78s%-1760s", "ONE", "TWO");
    reads(text, "ONE\nTWO\n");
    queue("OK\n");
    sends(FF "OK\r" DC1);
    snprintf(text, sizeof text, "%-80s%-1840s", "OK", "THREE");
    reads(text, "THREE\n");
    queue("A");
    sends(AT("%!") "\rA" DC1);
}

TEST(unacknowledged_text_is_not_input)
{
    start(NULL, NULL);
    queue("HELLO\n");
    message(false);
    reads("HELLO\rHI", "HI\n");
    sends(FF "HELLO\r" DC1);
}

TEST(signals_are_readable)
{
    start(NULL, NULL);
    reads(ESC "\")\"", "[SPCFY row 3 column 10]\n");
    reads(ESC "07", "[CONTROL 07]\n");
}

TEST(passed_through_sequences_stay_whole)
{
    start("control-codes", "yes");
    queue("a" ESC "\"!");
    sends("a" DC1);
    queue("#b");
    sends(ESC "\"!#b" DC1);
    reads(ESC "07\r", ESC "07\r");
}

TEST(a_form_waits_its_turn_and_holds_back_what_follows)
{
    start(NULL, NULL);
    queue("a\n");
    queue_form("Name [name] {Age} [age]\n");
    queue("b\n");
    sends(FF "a\r" DC1);
    sends(AT(" !") MORE DC1);
    reads("", "");
    sends(LEAVE_FORMS "Name \037    \036 \016Age\017 \037   \036" FOOTER(
        " ", "\037 \036") ESC "W_" DC1);
    reads(ESC "07", "[CONTROL 07]\n");
    assert_contains(td820_obstacle(screen, &output), "form");
    reads("Al\t42", "");
    sends(ESC "X" FOOTER("\030", "\037 \036") ESC "W_" ESC "\" !" ESC "?" DC1);
    reads("l\t42 ", ""); /* from the middle of the first field, to an ETX */
    reads("Al\t42 ", "");
    reads("Al\t42 ", "name=Al\nage=42\n");
    ck_assert_int_eq(origin, ORIGIN_FORM_REPLY);
    sends(LEAVE_FORMS "b\r" DC1);
}

TEST(the_typing_field_follows_the_text)
{
    start("typing-field", "auto");
    queue("$ ");
    sends(ESC "X" FF "$ " ESC "\"o7\036" ESC "\"\" \037" ESC "W_" DC1);
    reads("pwd", "pwd\n");
    sends(ESC "X" AT("\" ") "pwd\r" ESC "\"o7\036" ESC "\" !\037" ESC "W_" DC1);
}

/* As from a terminal without forms, which shows the delimiter and protects nothing. */
TEST_EACH(only_what_follows_the_delimiter_is_input, 2)
{
    start("typing-field", "auto");
    queue("rm x\n$ ");
    message(true);
    if (_i == 1)
        restart();
    reads("rm y\r$ \037ls\r\rpwd", "ls\n\npwd\n");
    message(true);
    reads("rm x\r$ ls", "");
}

TEST(a_form_can_be_withdrawn)
{
    start("emulation", "td700-dl1");
    queue_form("[a]\n");
    sends(LEAVE_FORMS "[ ]" FOOTER(" ", "[ ]") "\022_" DC1);
    restart();
    queue("b\n");
    ck_assert_ptr_nonnull(td820_obstacle(screen, &output));
    queue_form("\n");
    queue_form("[never]\n");
    queue_form("\n");
    sends(LEAVE_FORMS "B\r" DC1);
    sends(FF "B\r" DC1);
    ck_assert_uint_eq(output.bytes, 0);
}

TEST(mistakes_are_named)
{
    const char *text = "\n\n\n\n\n\n\n\n\n\n\n\n[a]\n";
    struct form form;

    start("model", "td821");
    ck_assert(form_parse(&form, text, strlen(text), &error));
    ck_assert(!td820_check_form(&options, &form, &error));
    ck_assert_str_eq(error.text, "13: the form has 13 rows, and the screen only 12");
    form_free(&form);

    settings_set(td820_settings, &options, "form-delimiters", "[", &error);
    ck_assert(!td820_check(&options, &error));
    assert_contains(error.text, "two different characters");
    settings_set(td820_settings, &options, "characters", "03=x", &error);
    ck_assert(!td820_check(&options, &error));
    assert_contains(error.text, "\"03=x\" is not a code");
}

TEST(a_notice_to_a_group_is_neither_overwritten_nor_input)
{
    start(NULL, NULL);
    queue("a\n");
    message(true);

    struct td820 *member = screen;
    screen = td820_new(&options, &framing, 0, true);
    queue("FIRE\n");
    sends("\rFIRE" DC1);
    td820_overheard(member, screen);
    td820_free(screen);
    screen = member;
    queue("b");
    sends(AT("$\"") "\rb" DC1);
    reads("a\r\rFIRE\rbc", "c\n");
}

TEST_EACH(any_traffic_stays_text, 20)
{
    static const char signs[] = "aaaaaaB     \n\r\r\t\b\a\003\033\037_\177";
    struct td820 *group;
    uint64_t seed = (uint64_t)_i + 1;

    start("model", models[_i % 4].model);
    group = td820_new(&options, &framing, 0, true);
    for (int step = 0; step < 200; step++) {
        char text[300] = {0};
        const uint32_t action = random_below(&seed, 8);

        for (uint32_t i = random_below(&seed, sizeof text - 1) + 1; i-- > 0;)
            text[i] = signs[random_below(&seed, sizeof signs - 1)];
        if (action == 0) {
            restart();
        } else if (action == 1) {
            struct queue notice = {0};
            struct buffer codes = {0};

            queue_add(&notice, ORIGIN_MESSAGE, text, strlen(text));
            td820_compose(group, &notice, &codes);
            td820_overheard(screen, group);
            queue_free(&notice);
            buffer_free(&codes);
        } else if (action == 2 || td820_obstacle(screen, &output) != NULL) {
            ck_assert_ptr_null(strpbrk(transmit(text), "\r\t\b\a\003\033\037\177"));
        } else {
            queue(text);
            const char *codes = message(action > 3);
            ck_assert_int_le(strlen(codes), models[_i % 4].size);
            ck_assert_ptr_null(strpbrk(codes, "\n\t\b\a\003\037\177"));
        }
    }
    td820_free(group);
}
