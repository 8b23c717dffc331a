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
    bool has_one_stop_bit;
    bool is_8250;          /* so its clock sets its least speed */
    const char *quirks[2]; /* what else to beware of; the rest are NULL */
};

/* The driver of a tty such as "ttyUSB0". NULL if it has none; the caller frees it.
 * Nothing here opens a port. */
char *adapter_driver(const char *tty);
/* In Hz; 0 if the tty is no UART. */
long adapter_clock(const char *tty);

/* NULL if nothing is known of the driver's chips. */
const struct adapter *adapter_find(const char *driver);
/* What is known of this very port. False if nothing is. */
bool adapter_describe(const char *tty, struct adapter *adapter);

/* The error names the chip and what it lacks. */
bool adapter_suits(const struct adapter *adapter, const struct framing *framing,
                   struct error *error);
/* The same, for whatever is behind a path without links. An unknown chip passes. */
bool adapter_check(const char *path, const struct framing *framing,
                   struct error *error);

#endif
