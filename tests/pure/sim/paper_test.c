#include "sim/paper.h"
#include "support/test.h"

TEST(paper_is_folded_to_fit_the_view)
{
    static struct paper paper;
    struct cell cells[4] = {0};
    struct view view = {.rows = 2, .columns = 2, .cells = cells};

    for (const char *at = "xyabc"; *at != '\0'; at++, paper.column++)
        paper_strike(&paper, (uint32_t)*at);
    paper_show(&paper, &view);
    ck_assert(cells[0].character == 'a' && cells[1].character == 'b');
    ck_assert(cells[2].character == 'c');
    ck_assert(view.cursor_row == 1 && view.cursor_column == 1);
}

static const struct {
    const char *struck;
    struct cell seen;
} overstrikes[] = {
    {"a ", {'a', 0}},
    {"aa", {'a', HIGHLIGHT_BOLD}},
    {"_a", {'a', HIGHLIGHT_UNDERLINE}},
    {"a_a", {'a', HIGHLIGHT_BOLD | HIGHLIGHT_UNDERLINE}},
    {"e'", {'e', 0}},
    {"/=", {0x2260, 0}},
    {"ab", {PAPER_BLOT, 0}},
    {"MW#s", {PAPER_BLOT, 0}},
    {"MW#.", {PAPER_BLOT, 0}},
};

TEST_EACH(overstrikes_show_as_ink_would, COUNT(overstrikes))
{
    static struct paper paper;
    struct cell cell = {0};

    paper = (struct paper){0};
    for (const char *at = overstrikes[_i].struck; *at != '\0'; at++)
        paper_strike(&paper, (uint32_t)*at);
    paper_show(&paper, &(struct view){.rows = 1, .columns = 1, .cells = &cell});
    ck_assert_uint_eq(cell.character, overstrikes[_i].seen.character);
    ck_assert_uint_eq(cell.highlights, overstrikes[_i].seen.highlights);
}
