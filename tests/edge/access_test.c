#include <unistd.h>

#include "access/penalty.h"
#include "io/address.h"
#include "io/gate.h"
#include "support/test.h"
#include "util/sniffer.h"

static struct network network(const char *text)
{
    struct network parsed;
    struct error error;

    ck_assert_msg(network_parse(&parsed, text, &error), "%s", error.text);
    return parsed;
}

static const struct {
    const char *rule;
    const char *caller;
    bool admitted;
} callers[] = {
    {"192.0.2.0/25", "192.0.2.127:1", true},
    {"192.0.2.0/25", "192.0.2.128:1", false},
    {"192.0.2.0/25", "[::ffff:192.0.2.1]:1", true},
    {"::ffff:192.0.2.0/120", "192.0.2.1:1", true},
    {"192.0.2.7", "192.0.2.6:1", false},
    {"192.0.2.7", "127.8.8.8:1", true},
    {"192.0.2.7", "[::1]:1", true},
    {"2001:db8::/33", "[2001:db8:7fff::1]:1", true},
    {"2001:db8::/33", "[2001:db8:8000::1]:1", false},
    {"::/0", "192.0.2.1:1", false},
    {"0.0.0.0/0", "[2001:db8::1]:1", false},
};

TEST_EACH(the_gate_closes_callers_that_no_rule_covers, COUNT(callers))
{
    const struct network rule = network(callers[_i].rule);
    struct endpoint endpoint;
    struct addresses addresses;
    struct error error;
    int fds[2];

    ck_assert(endpoint_parse(&endpoint, callers[_i].caller, &error));
    ck_assert(addresses_known(&addresses, &endpoint));
    ck_assert_int_eq(pipe(fds), 0);
    gate_set(&(struct gate_rules){.allowed = &rule, .allowed_count = 1});
    const struct caller caller = {.fd = fds[0], .address = addresses.items[0].storage};
    ck_assert(gate_admit(&caller) == callers[_i].admitted);
    ck_assert((close(fds[0]) == 0) == callers[_i].admitted);
    gate_set(&(struct gate_rules){0});
    close(fds[1]);
    endpoint_free(&endpoint);
}

TEST(penalties_double_to_a_bound_and_are_forgotten)
{
    static struct penalties penalties;
    static const int seconds[] = {1, 2, 4, 8, 16, 16};
    const struct network first = network("2001:db8::1");
    const struct network neighbour = network("2001:db8::2");
    const struct network stranger = network("2001:db8:0:1::1");
    usec now = HOUR;

    for (size_t i = 0; i < COUNT(seconds); i++) {
        const usec ends = now + seconds[i] * SECOND;

        ck_assert_int_eq(penalty_add(&penalties, &first, SECOND, now), ends);
        ck_assert_int_eq(penalty_ends(&penalties, &neighbour), ends);
        now = ends;
    }
    ck_assert_int_eq(penalty_ends(&penalties, &stranger), 0);
    now += PENALTY_MEMORY;
    ck_assert_int_eq(penalty_add(&penalties, &first, SECOND, now), now + SECOND);
}

static const struct {
    const char *bytes;
    bool binary;
    bool foreign;
} openings[] = {
    {"M-SEARCH * HTTP/1", false, true},
    {"CONNECT a:1 HTTP/1", false, true},
    {"GET /the HTTP/ book", false, false},
    {"hello\nGET / HTTP/1.1", false, false},
    {"SSH-2.0-OpenSSH_9.2", true, true},
    {"SSH-2 is a protocol", true, false},
    {"\x16\x03", false, true},
    {"\x16\x03\x01\x01\x01\x01", true, true},
    {"\x16\x03\x01\x01\x01\x02", true, false},
};

TEST_EACH(an_opening_is_judged_a_byte_at_a_time, COUNT(openings))
{
    struct sniffer sniffer = {0};
    const char *fault = NULL;

    for (const char *at = openings[_i].bytes; *at != '\0'; at++)
        fault = sniffer_check(&sniffer, (const uint8_t *)at, 1, openings[_i].binary);
    ck_assert((fault != NULL) == openings[_i].foreign);
}
