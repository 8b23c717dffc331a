/*
 * A paper tape reader that a host starts with DC1 and stops with DC3. While it runs,
 * what the terminal sends is frames of eight bits, and not keys.
 */
#ifndef TERMINAL_TELEPRINTER_READER_H
#define TERMINAL_TELEPRINTER_READER_H

#include "discipline/station.h"
#include "discipline/wire.h"

/* A zeroed one is at rest. */
struct tty_reader {
    bool started;    /* and not told to stop */
    usec runs_until; /* unless another frame comes */
};

/* The code to send now, or 0. DC1 follows the text before it, and waits until the
 * printer `is_idle`; DC3 waits for nothing. */
uint8_t tty_reader_code(struct tty_reader *reader, struct station *station,
                        const struct wire *wire, bool is_idle, usec now);
/* Whether a byte that comes now is a frame. */
bool tty_reader_hear(struct tty_reader *reader, const struct wire *wire, usec now);

#endif
