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
