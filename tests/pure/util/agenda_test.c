#include "support/test.h"
#include "util/agenda.h"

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
    struct agenda agenda = {0};
    struct agenda_item item = {0};

    agenda_set(&agenda, &item, 5);
    ck_assert_ptr_null(agenda_take(&agenda, 4));
    ck_assert(agenda_item_is_set(&item));
    ck_assert_ptr_eq(agenda_take(&agenda, 5), &item);
    ck_assert(!agenda_item_is_set(&item));
    ck_assert_int_eq(agenda_next(&agenda), NEVER);
    agenda_free(&agenda);
}

TEST(it_agrees_with_a_plain_list)
{
    struct agenda agenda = {0};
    struct agenda_item items[ITEMS] = {0};
    usec moments[ITEMS];
    uint32_t seed = 1;

    for (size_t i = 0; i < ITEMS; i++)
        moments[i] = NEVER;
    for (int step = 0; step < 5000; step++) {
        seed = seed * 1664525 + 1013904223;
        const size_t i = (seed >> 8) % ITEMS;

        moments[i] = step % 4 == 0 ? NEVER : (usec)(seed >> 24);
        agenda_set(&agenda, &items[i], moments[i]);
        if (step % 7 == 6) {
            const size_t taken = (size_t)(agenda_take(&agenda, NEVER) - items);

            ck_assert_int_eq(moments[taken], earliest(moments));
            moments[taken] = NEVER;
        }
        ck_assert_int_eq(agenda_next(&agenda), earliest(moments));
    }
    agenda_free(&agenda);
}
