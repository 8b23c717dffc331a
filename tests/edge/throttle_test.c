#include "host/link/throttle.h"
#include "support/test.h"

static size_t admit(struct throttle *throttle, const char *text, usec now)
{
    struct buffer input = {0};

    buffer_add_text(&input, text);
    const size_t length = throttle_admit(throttle, &input, now);
    buffer_free(&input);
    return length;
}

TEST(a_line_end_is_one_key_and_has_both_pauses)
{
    struct throttle throttle = {.char_delay = 10, .line_delay = 100};

    ck_assert_uint_eq(admit(&throttle, "a\r\nb", 0), 1);
    ck_assert_uint_eq(admit(&throttle, "\r\nb", 9), 0);
    ck_assert_uint_eq(admit(&throttle, "\r\nb", 10), 2);
    ck_assert_int_eq(throttle_opens_at(&throttle), 120);
}

TEST(an_xoff_lapses_if_its_xon_is_lost)
{
    struct throttle throttle = {0};

    ck_assert(throttle_hear(&throttle, (const uint8_t *)"\x11-\x13-", 4, 0));
    ck_assert_uint_eq(admit(&throttle, "ab", 29 * SECOND), 0);
    ck_assert_uint_eq(admit(&throttle, "ab", 30 * SECOND), 2);
}
