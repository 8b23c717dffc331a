#include <stddef.h>

#include "support/test.h"
#include "util/endpoint.h"
#include "util/setting.h"
#include "util/usec.h"

struct inner {
    char *label;
    int retries;
};

struct values {
    bool flag;
    double speed;
    usec pause;
    int parity;
    struct endpoint port;
    struct inner inner;
};

static const char *const parities[] = {"even", "odd", "none", NULL};

static const struct setting inner_table[] = {
    {"label", SETTING_TEXT, offsetof(struct inner, label), .initial = "plain"},
    {"retries", SETTING_NUMBER, offsetof(struct inner, retries), "3", .most = 9},
    {0},
};

static const struct setting table[] = {
    {"flag", SETTING_FLAG, offsetof(struct values, flag), .initial = "yes"},
    {"speed", SETTING_SPEED, offsetof(struct values, speed), .initial = "110"},
    {"pause", SETTING_DURATION, offsetof(struct values, pause), "1s", .most = 30 * DAY},
    {"parity", SETTING_CHOICE, offsetof(struct values, parity), .choices = parities},
    {"port", SETTING_ENDPOINT, offsetof(struct values, port), .initial = NULL},
    {"inner", SETTING_TABLE, offsetof(struct values, inner), .table = inner_table},
    {0},
};

static void set(struct values *values, const char *key, const char *value)
{
    struct error error;

    ck_assert_msg(settings_set(table, values, key, value, &error), "%s", error.text);
}

TEST(values_replace_defaults_in_nested_tables_too)
{
    struct values values = {0};

    settings_init(table, &values);
    ck_assert(values.flag);
    ck_assert_int_eq(values.inner.retries, 3);
    ck_assert_str_eq(values.inner.label, "plain");
    ck_assert_ptr_null(values.port.host);

    set(&values, "FLAG", "Off");
    set(&values, "speed", "134,5");
    set(&values, "parity", "NONE");
    set(&values, "port", "127.0.0.1:1");
    set(&values, "port", "[::1]:23");
    set(&values, "label", "Fancy");
    set(&values, "retries", "9");
    ck_assert(!values.flag);
    ck_assert_double_eq(values.speed, 134.5);
    ck_assert_int_eq(values.parity, 2);
    ck_assert_str_eq(values.port.host, "::1");
    ck_assert_str_eq(values.inner.label, "Fancy");
    ck_assert_int_eq(values.inner.retries, 9);
    settings_free(table, &values);
}

static const struct {
    const char *text;
    usec value;
} durations[] = {
    {"0", 0},
    {"200ms", 200000},
    {"1.5s", 1500000},
    {"0,29 S", 290000},
    {"0.125s", 125000},
    {"5m", 300000000},
    {"2h", 7200000000},
    {"5min", 300000000},
    {"30d", 2592000000000},
    {"1 Month", 2592000000000},
    {"2 weeks", 1209600000000},
    {"30S", 30000000},
};

TEST_EACH(durations_are_exact, COUNT(durations))
{
    struct values values = {.pause = -1};

    set(&values, "pause", durations[_i].text);
    ck_assert_int_eq(values.pause, durations[_i].value);
}

static const char *const refusals[][3] = {
    {"flag", "ys", "did you mean \"yes\""},
    {"flag", "", "yes or no"},
    {"speed", "9,600", "ambiguous"},
    {"speed", "1.200", "ambiguous"},
    {"speed", "0", "from 10 to"},
    {"speed", "nan", "bit/s"},
    {"speed", "110x", "bit/s"},
    {"pause", "3", "unit"},
    {"pause", "-1s", "unit"},
    {"pause", "1,500ms", "ambiguous"},
    {"pause", "31d", "from 0ms to 30d"},
    {"pause", "99999999999999999999999d", "to 30d"},
    {"retries", "10", "from 0 to 9"},
    {"retries", "4294967297", "from 0 to 9"},
    {"retries", "1.5", "whole number"},
    {"parity", "od", "even, odd or none, not \"od\"; did you mean \"odd\""},
    {"port", "host", "HOST:PORT"},
    {"pause", "1M", "ambiguous: write 1months, or 1min"},
    {"speed", "9.6", "write speed = 9600"},
    {"speed", "2,400", "write speed = 2400"},
    {"inner", "1", "unknown key"},
};

TEST_EACH(a_bad_value_is_explained_and_changes_nothing, COUNT(refusals))
{
    struct values values = {0};
    struct values before;
    struct error error;

    settings_init(table, &values);
    set(&values, "port", "127.0.0.1:1");
    memcpy(&before, &values, sizeof values);
    ck_assert(!settings_set(table, &values, refusals[_i][0], refusals[_i][1], &error));
    assert_contains(error.text, refusals[_i][0]);
    assert_contains(error.text, refusals[_i][2]);
    ck_assert_mem_eq(&values, &before, sizeof values);
    settings_free(table, &values);
}

static const char *const guesses[][3] = {
    {"sped", "speed", "speed"}, {"stat", "status", "status"}, {"2714", "2741", "2741"},
    {"baud", "pace", ""},       {"asr33", "2741", ""},        {"N", "even", ""},
    {"ls", "lu", ""},           {"vt100", "5100", ""},
};

TEST_EACH(only_what_is_close_is_suggested, COUNT(guesses))
{
    struct nearest nearest = {.word = guesses[_i][0]};

    nearest_offer(&nearest, guesses[_i][1]);
    ck_assert_str_eq(nearest.best != NULL ? nearest.best : "", guesses[_i][2]);
}

TEST(an_unknown_key_finds_its_nearest)
{
    struct nearest nearest = {.word = "retires"};

    ck_assert(settings_have(table, "Retries"));
    ck_assert(!settings_have(NULL, "retries"));
    ck_assert(!settings_know(table, &nearest));
    ck_assert_str_eq(nearest.best, "retries");
}
