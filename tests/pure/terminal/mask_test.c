/* A host's own mask for a password, on every terminal that prints its keys. */
#include <string.h>

#include "support/bench.h"
#include "support/test.h"

static const struct {
    const char *terminal, *keys, *greeting, *text, *ending;
} cases[] = {
    {"2741", "code=ebcd timeout=1m", "34 7C", "aaaa\rcccc\r",
     "73 73 73 73 5D 5D 5D 5D 7C"},
    {"2741", "code=ebcd timeout=1m", "34 7C", "c aaaa\b\b\b\bcccc\b\b\b\b",
     "73 73 73 73 5D 5D 5D 5D 7C"},
    {"tty", "local-copy=yes parity=none fill=0", NULL, "XXXX\rMMMM\r",
     "4D 4D 4D 4D 0D"},
    {"tty", "local-copy=yes parity=none fill=0 backspace=no", NULL,
     "? XXXX\b\b\b\bMMMM\b\b\b\b", "4D 4D 4D 4D 0D 20 20"},
    {"tty", "local-copy=yes code=ita2 fill=0", NULL, "XXXX\rMMMM\r", "1C 1C 1C 1C 08"},
};

/* Whether or not fepd knows that a secret is wanted. */
TEST_EACH(the_carrier_is_left_on_a_hosts_mask_and_no_blot_is_added, 2 * COUNT(cases))
{
    const char *ending = cases[_i / 2].ending;

    bench_line(cases[_i / 2].terminal, NULL, cases[_i / 2].keys);
    struct bench_station *station = bench_add(ROLE_STATION, "");

    bench_start();
    station->station.secrecy.asked = _i % 2 == 1;
    bench_queue(station, cases[_i / 2].text);
    if (cases[_i / 2].greeting != NULL)
        terminal_says(cases[_i / 2].greeting);
    bench_wait(5 * SECOND);
    const char *said = hex_of(&bench.said);

    ck_assert_uint_ge(strlen(said), strlen(ending));
    ck_assert_str_eq(said + strlen(said) - strlen(ending), ending);
}
