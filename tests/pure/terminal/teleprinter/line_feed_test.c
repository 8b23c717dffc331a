#include "support/test.h"
#include "terminal/teleprinter/line_end.h"

static const struct {
    struct line_end end;
    const char *keys;
    usec pause;
    bool is_one;
} pairs[] = {
    {{.for_host = true}, "\r\n", 300 * MILLISECOND, true},
    {{.for_host = true}, "\r\n", SECOND, false},
    {{.for_host = true}, "\n\r", SECOND, false},
    {{.for_host = true, .may_double = true}, "\r\n", 2 * SECOND, true},
    {{.for_host = true, .may_double = true}, "\r\n", 4 * SECOND, false},
    {{.for_host = false}, "\r\n", MINUTE, true},
};

TEST_EACH(a_host_gets_both_keys_of_a_slow_pair, COUNT(pairs))
{
    struct line_end end = pairs[_i].end;
    const char *keys = pairs[_i].keys;

    ck_assert(!line_end_continues(&end, (uint32_t)keys[0], MINUTE));
    ck_assert(line_end_continues(&end, (uint32_t)keys[1], MINUTE + pairs[_i].pause) ==
              pairs[_i].is_one);
}
