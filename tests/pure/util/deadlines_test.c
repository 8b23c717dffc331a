#include "support/test.h"
#include "util/deadlines.h"

enum {
    ITEMS = 100
};

static usec earliest(const usec *moments)
{
    usec first = NEVER;

    for (size_t i = 0; i < ITEMS; i++)
        first = usec_earlier(first, moments[i]);
    return first;
}

TEST(nothing_is_taken_before_its_time)
{
    struct deadlines deadlines = {0};
    struct deadline item = {0};

    deadlines_set(&deadlines, &item, 5);
    ck_assert_ptr_null(deadlines_take(&deadlines, 4));
    ck_assert(deadline_is_set(&item));
    ck_assert_ptr_eq(deadlines_take(&deadlines, 5), &item);
    ck_assert(!deadline_is_set(&item));
    ck_assert_int_eq(deadlines_next(&deadlines), NEVER);
    deadlines_free(&deadlines);
}

TEST(it_agrees_with_a_plain_list)
{
    struct deadlines deadlines = {0};
    struct deadline items[ITEMS] = {0};
    usec moments[ITEMS];
    uint32_t seed = 1;

    for (size_t i = 0; i < ITEMS; i++)
        moments[i] = NEVER;
    for (int step = 0; step < 5000; step++) {
        seed = seed * 1664525 + 1013904223;
        const size_t i = (seed >> 8) % ITEMS;

        moments[i] = step % 4 == 0 ? NEVER : (usec)(seed >> 24);
        deadlines_set(&deadlines, &items[i], moments[i]);
        if (step % 7 == 6) {
            const size_t taken = (size_t)(deadlines_take(&deadlines, NEVER) - items);

            ck_assert_int_eq(moments[taken], earliest(moments));
            moments[taken] = NEVER;
        }
        ck_assert_int_eq(deadlines_next(&deadlines), earliest(moments));
    }
    deadlines_free(&deadlines);
}
