#include "support/bench.h"
#include "terminal/ibm3270/page.h"

static const char *const overstruck[] = {
    "A\bA B\bB\n", "_\bA _\bB\n", "A\b_ B\b_\n", "A B\r  _\n", "A X\b \bB\n",
};

TEST_EACH(an_overstrike_takes_one_cell, COUNT(overstruck))
{
    static struct ibm3270_page page;
    struct queue output = {0};

    ibm3270_page_init(&page, 24, 80);
    queue_add(&output, ORIGIN_HOST, overstruck[_i], strlen(overstruck[_i]));
    ibm3270_page_take(&page, &output);
    ck_assert_mem_eq(page.cells, "\xC1\x40\xC2\0", 4);
    ck_assert_int_eq(page.end, 80);
    queue_free(&output);
}
