#include "code/pttc.h"
#include "support/bench.h"
#include "text/layout.h"
#include "util/utf8.h"

static bool has_ascii(const void *lacks, uint32_t character)
{
    return character >= ' ' && character <= '~' && !strchr(lacks, (int)character);
}

static bool has_apl(const void *code, uint32_t character)
{
    return pttc_encode(code, character, false) || pttc_encode(code, character, true);
}

static void add_step(struct layout *layout, enum step step, struct buffer *sent)
{
    if (step == STEP_NEW_LINE) {
        buffer_add_byte(sent, '\n');
        layout_new_line(layout);
    } else if (step == STEP_PRINT) {
        utf8_add(sent, layout_glyph(layout));
        layout_printed(layout);
    } else if (layout->target > layout->column) {
        buffer_add_byte(sent, ' ');
        layout->column++;
    } else if (layout->way_back == LAYOUT_RETURNS) {
        buffer_add_byte(sent, '\r');
        layout->column = 0;
    } else {
        buffer_add_byte(sent, '\b');
        layout->column--;
    }
}

/* What a printer is sent, if each character of the text is a message of its own. */
static const char *print(struct layout layout, const char *text)
{
    static struct buffer sent;
    struct queue queue = {0};
    uint32_t character;

    for (size_t size; *text != '\0'; text += size) {
        size = utf8_next(text, strlen(text), &character);
        queue_add(&queue, ORIGIN_HOST, text, size);
    }
    buffer_clear(&sent);
    for (enum step step; (step = layout_step(&layout, &queue)) != STEP_NONE;)
        add_step(&layout, step, &sent);
    ck_assert(layout_is_settled(&layout) && !queue_can_take(&queue));
    layout_free(&layout);
    queue_free(&queue);
    return buffer_text(&sent);
}

static const struct {
    enum layout_return way_back;
    const char *lacks;
    const char *text;
    const char *sent;
} overstruck[] = {
    {LAYOUT_RETURNS, "", "a b\bbc\bc d\n", "a bc d\r  bc\n"},
    {LAYOUT_RETURNS, "", "_\ba_\bb c\n", "ab c\r__\n"},
    {LAYOUT_RETURNS, "", "a\ba\b_b\bb\b_\n", "ab\rab\r__\n"},
    {LAYOUT_RETURNS, "", "a\ba b", "a b\ra  "},
    {LAYOUT_RETURNS, "_", "_\ba_\bb c_d\n", "ab c-d\n"},
    {LAYOUT_RETURNS, "_", "ab cd\r   __\n", "ab cd\n"},
    {LAYOUT_RETURNS, "", "…\b…a\n", "...a\r...\n"},
    {LAYOUT_MAY_ERASE, "", "ab\b\b__ c\n", "_\ba_\bb c\n"},
    {LAYOUT_MAY_ERASE, "", "a b\r  b\n", "a b\bb\n"},
    {LAYOUT_MAY_ERASE, "", "a1\rb_\n", "a1\b\bb_\n"},
    {LAYOUT_CANNOT, "", "a\ba_\bb\n", "ab\n"},
    {LAYOUT_BACKSPACES, "", "a\b_b\bb\n", "a\b_b\bb\n"},
};

TEST_EACH(overstrikes_suit_the_terminal, COUNT(overstruck))
{
    const struct layout layout = {.width = 72,
                                  .has = has_ascii,
                                  .code = overstruck[_i].lacks,
                                  .way_back = overstruck[_i].way_back};

    ck_assert_str_eq(print(layout, overstruck[_i].text), overstruck[_i].sent);
}

TEST(lines_wrap_at_a_space)
{
    struct layout layout = {
        .width = 6, .has = has_ascii, .code = "", .word_wrap = true};

    ck_assert_str_eq(print(layout, "ab cde fg hijk\n"), "ab cde\nfg\nhijk\n");
    ck_assert_str_eq(print(layout, "a bcdefghi\n"), "a bcde\nfghi\n");
    layout.way_back = LAYOUT_RETURNS;
    ck_assert_str_eq(print(layout, "a\ba bc d\bde\be\n"), "a bc\ra\nde\rde\n");
}

TEST(a_telegraph_spells_out_what_it_lacks)
{
    const struct layout layout = {
        .width = 69, .has = has_ascii, .code = "%$", .telegraph = true};

    ck_assert_str_eq(print(layout, "SCHöN 5 % $"), "SCHOEN 5 PERCENT DOLLAR");
}

TEST(apl_is_never_printed_as_other_apl)
{
    const struct layout layout = {
        .width = 130, .has = has_apl, .code = &pttc_apl_ebcd, .apl = true};

    ck_assert_str_eq(print(layout, "≡⍪?é"), "=\b_,\b-?E");
    ck_assert_str_eq(print(layout, "⌺&"), "O\bU\bTO\bU\bT");
}

TEST(a_screen_keeps_the_underlined_letter)
{
    static const char text[] = "a\b_\r\n\033[Hb\b_\r\n$ ";
    struct buffer shown = {0};

    overstrike_for_screen(text, strlen(text), false, &shown);
    ck_assert_str_eq(buffer_text(&shown), "_\ba\r\n\033[Hb\b_\r\n$ ");
    buffer_free(&shown);
}
