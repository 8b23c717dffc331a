#include "transport/adapters.h"

#include <limits.h>
#include <stdlib.h>
#include <string.h>

#include "transport/sysfs.h"
#include "util/alloc.h"
#include "util/macros.h"

/* An 8250 divides its clock by 16, and then by a 16-bit number. */
#define MOST_DIVISOR (16L * 65535)
/* No terminal is slower. */
#define SLOWEST_TERMINAL 45

static const struct adapter adapters[] = {
    {"serial", "16550", .least_bits = 5, .is_8250 = true},
    {"serial8250", "16550", .least_bits = 5, .is_8250 = true},
    {"exar_serial", "Exar", 119, 5, .is_8250 = true},
    {"bcm2835-aux-uart", "Raspberry Pi mini UART", 476, 7, ADAPTER_HIDES_BREAKS,
     .has_one_stop_bit = true, .is_8250 = true,
     .quirks = {"drives no printing terminal; use the PL011, as in fepd-serial(7)"}},
    {"uart-pl011", "PL011", 50, 5, .quirks = {"a Raspberry Pi's pins take only 3.3 V"}},
    {"ch341-uart", "CH340", 46, 5, ADAPTER_HIDES_BREAKS,
     .quirks = {"early ones ignore the character size"}},
    {"pl2303", "PL2303", 0, 5, ADAPTER_MAY_REPORT_BREAKS,
     .quirks = {"may fail under 75 baud"}},
    {"ftdi_sio", "FTDI", 183, 7, .breaks = ADAPTER_REPORTS_BREAKS},
    {"cp210x", "CP210x", 300, 5, ADAPTER_MAY_REPORT_BREAKS,
     .quirks = {"some lack five bits", "a CP2105's second port starts at 2400 baud"}},
    {"cdc_acm", "USB modem class", 0, 5, ADAPTER_MAY_REPORT_BREAKS,
     .quirks = {"always shows CTS up", "its speeds depend on its firmware"}},
};

/* Since Linux 6.5 two devices of the serial core stand between a UART and its tty. */
char *adapter_driver(const char *tty)
{
    static const char *const links[] = {"driver", "../../driver"};
    char driver[PATH_MAX];

    for (size_t i = 0; i < COUNT(links); i++) {
        char *link =
            xasprintf("%s/sys/class/tty/%s/device/%s", sysfs_root(), tty, links[i]);
        const bool found = realpath(link, driver) != NULL;

        free(link);
        if (!found)
            break;
        if (strstr(driver, "/bus/serial-base/") == NULL)
            return xstrdup(basename(driver));
    }
    return NULL;
}

long adapter_clock(const char *tty)
{
    const struct sysfs_line clock = sysfs_read("/sys/class/tty/%s/uartclk", tty);

    return strtol(clock.text, NULL, 10);
}

const struct adapter *adapter_find(const char *driver)
{
    for (size_t i = 0; driver != NULL && i < COUNT(adapters); i++)
        if (strcmp(driver, adapters[i].driver) == 0)
            return &adapters[i];
    return NULL;
}

bool adapter_describe(const char *tty, struct adapter *adapter)
{
    char *driver = adapter_driver(tty);
    const struct adapter *known = adapter_find(driver);

    free(driver);
    if (known == NULL)
        return false;
    *adapter = *known;

    const long clock = known->is_8250 ? adapter_clock(tty) : 0;
    const int least = (int)(clock / MOST_DIVISOR);

    if (clock > 0)
        adapter->least_speed = least > SLOWEST_TERMINAL ? least : 0;
    return true;
}

bool adapter_suits(const struct adapter *adapter, const struct framing *framing,
                   struct error *error)
{
    if (framing->speed < adapter->least_speed ||
        framing->data_bits < adapter->least_bits)
        return error_set(error,
                         "%s adapters need at least %d baud and %d bits; "
                         "this line has %g and %d",
                         adapter->chip, adapter->least_speed, adapter->least_bits,
                         framing->speed, framing->data_bits);
    if (framing->stop_bits > 1 && adapter->has_one_stop_bit)
        return error_set(error, "%s adapters send one stop bit; this line has %g",
                         adapter->chip, framing->stop_bits);
    if (framing->zero_is_break && adapter->breaks == ADAPTER_HIDES_BREAKS)
        return error_set(error,
                         "%s adapters do not report a break; "
                         "ATTN works only if it arrives as a zero byte",
                         adapter->chip);
    return true;
}

bool adapter_check(const char *path, const struct framing *framing, struct error *error)
{
    struct adapter adapter;

    return !adapter_describe(basename(path), &adapter) ||
           adapter_suits(&adapter, framing, error) ||
           error_set(error, "%s: %s", path, error->text);
}
