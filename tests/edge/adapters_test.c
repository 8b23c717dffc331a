#include "support/test.h"
#include "transport/adapters.h"

static const struct {
    const char *driver;
    struct framing framing;
    const char *lack;
} cases[] = {
    {"serial", {45.45, 5, 1.5, false}, NULL},
    {"ftdi_sio", {300, 7, 1, true}, NULL},
    {"ftdi_sio", {134.5, 7, 1, true}, "FTDI adapters need at least 183 baud"},
    {"ftdi_sio", {300, 5, 1.5, false}, "7 bits; this line has 300 and 5"},
    {"cp210x", {110, 8, 2, false}, "CP210x adapters need at least 300 baud"},
    {"ch341-uart", {50, 5, 1.5, false}, NULL},
    {"ch341-uart", {45.45, 5, 1.5, false}, "CH340 adapters need at least 46 baud"},
    {"ch341-uart", {134.5, 7, 1, true}, "CH340 adapters do not report a break"},
    {"pl2303", {134.5, 7, 1, true}, NULL},
};

TEST_EACH(what_an_adapter_lacks_is_named, COUNT(cases))
{
    struct error error;
    const bool suits =
        adapter_suits(adapter_find(cases[_i].driver), &cases[_i].framing, &error);

    ck_assert_int_eq(suits, cases[_i].lack == NULL);
    if (!suits)
        assert_contains(error.text, cases[_i].lack);
}
