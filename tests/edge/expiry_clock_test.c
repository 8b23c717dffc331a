#include "store/expiry_clock.h"
#include "support/test.h"

#define TODAY (20000 * DAY)
#define LEAP (3650 * DAY)

TEST(a_step_forward_is_believed_after_a_day)
{
    struct expiry_clock expiry;

    expiry_clock_init(&expiry, 0, TODAY);
    for (usec now = 0; now < DAY; now += HOUR)
        ck_assert_int_eq(expiry_clock_read(&expiry, now, TODAY + LEAP + now),
                         TODAY + now);
    ck_assert_int_eq(expiry_clock_read(&expiry, DAY, TODAY + LEAP + DAY),
                     TODAY + LEAP + DAY);
}

TEST(a_step_that_is_undone_does_not_vouch_for_the_next)
{
    struct expiry_clock expiry;

    expiry_clock_init(&expiry, 0, TODAY);
    expiry_clock_read(&expiry, 0, TODAY + LEAP);
    expiry_clock_read(&expiry, HOUR, TODAY + HOUR);
    ck_assert_int_eq(expiry_clock_read(&expiry, DAY, TODAY + LEAP), TODAY + DAY);
}

TEST(small_steps_and_steps_back_are_believed_at_once)
{
    struct expiry_clock expiry;

    expiry_clock_init(&expiry, 0, TODAY);
    ck_assert_int_eq(expiry_clock_read(&expiry, 0, TODAY + SECOND), TODAY + SECOND);
    ck_assert_int_eq(expiry_clock_read(&expiry, 0, TODAY - LEAP), TODAY - LEAP);
}
