#include "transport/adapters.h"

#include <limits.h>
#include <stdlib.h>
#include <string.h>

#include "util/alloc.h"
#include "util/macros.h"

static const struct adapter adapters[] = {
    {"serial", "16550", 0, 5, ADAPTER_REPORTS_BREAKS, NULL},
    {"serial8250", "16550", 0, 5, ADAPTER_REPORTS_BREAKS, NULL},
    {"ch341-uart", "CH340", 46, 5, ADAPTER_HIDES_BREAKS, NULL},
    {"pl2303", "PL2303", 0, 5, ADAPTER_MAY_REPORT_BREAKS, "may fail under 75 baud"},
    {"ftdi_sio", "FTDI", 183, 7, ADAPTER_REPORTS_BREAKS, NULL},
    {"cp210x", "CP210x", 300, 5, ADAPTER_REPORTS_BREAKS, "some lack five bits"},
};

/* Since Linux 6.5 two devices of the serial core stand between a UART and its tty. */
char *adapter_driver(const char *root, const char *tty)
{
    static const char *const links[] = {"driver", "../../driver"};
    char driver[PATH_MAX];

    for (size_t i = 0; i < COUNT(links); i++) {
        char *link = xasprintf("%s/sys/class/tty/%s/device/%s", root, tty, links[i]);
        const bool found = realpath(link, driver) != NULL;

        free(link);
        if (!found)
            break;
        if (strstr(driver, "/bus/serial-base/") == NULL)
            return xstrdup(basename(driver));
    }
    return NULL;
}

const struct adapter *adapter_find(const char *driver)
{
    for (size_t i = 0; driver != NULL && i < COUNT(adapters); i++)
        if (strcmp(driver, adapters[i].driver) == 0)
            return &adapters[i];
    return NULL;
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
    if (framing->zero_is_break && adapter->breaks == ADAPTER_HIDES_BREAKS)
        return error_set(error,
                         "%s adapters do not report a break; "
                         "ATTN works only if it arrives as a zero byte",
                         adapter->chip);
    return true;
}

bool adapter_check(const char *path, const struct framing *framing, struct error *error)
{
    char *driver = adapter_driver("", basename(path));
    const struct adapter *adapter = adapter_find(driver);

    free(driver);
    return adapter == NULL || adapter_suits(adapter, framing, error) ||
           error_set(error, "%s: %s", path, error->text);
}
