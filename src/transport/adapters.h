/* What is known of the chips behind serial ports, from their Linux drivers and their
 * owners' reports. Asking a port is no use: some accept a setting, and read it back,
 * without obeying it. */
#ifndef TRANSPORT_ADAPTERS_H
#define TRANSPORT_ADAPTERS_H

#include <stdbool.h>

#include "util/error.h"
#include "util/framing.h"

enum adapter_breaks {
    ADAPTER_REPORTS_BREAKS,
    ADAPTER_MAY_REPORT_BREAKS,
    ADAPTER_HIDES_BREAKS
};

struct adapter {
    const char *driver;
    const char *chip;
    int least_speed; /* 0: slow enough for any terminal */
    int least_bits;
    enum adapter_breaks breaks;
    const char *doubt; /* what owners disagree on, or NULL */
};

/* The driver of a tty such as "ttyUSB0", by the sysfs under `root`, which is "" for
 * this machine's. NULL if it has none; the caller frees it. Opens no port. */
char *adapter_driver(const char *root, const char *tty);

/* NULL if nothing is known of the driver's chips. */
const struct adapter *adapter_find(const char *driver);

/* The error names the chip and what it lacks. */
bool adapter_suits(const struct adapter *adapter, const struct framing *framing,
                   struct error *error);
/* The same, for whatever is behind a path without links. An unknown chip passes. */
bool adapter_check(const char *path, const struct framing *framing,
                   struct error *error);

#endif
