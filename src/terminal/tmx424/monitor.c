#include "terminal/tmx424/monitor.h"

static uint32_t sense_register(struct rc4000_monitor *monitor, int address, usec now)
{
    uint32_t word = 0;

    if (!tmx424_interrupts(&monitor->tmx, address))
        return 0;
    tmx424_sense(&monitor->tmx, address, TMX424_SENSE_DATA, &word);
    /* A time-out that is found late may be older than another terminal's interrupt. */
    if (now >= monitor->last_held[address].at) {
        monitor->last_held[address].word = word;
        monitor->last_held[address].at = now;
    }
    return word;
}

void rc4000_monitor_serve(struct rc4000_monitor *monitor, usec now)
{
    const uint32_t finished = sense_register(monitor, TMX424_IO_REGISTER, now);
    const uint32_t interrupted = sense_register(monitor, TMX424_OPERATOR_REGISTER, now);

    if ((finished | interrupted) == 0)
        return;
    for (int address = TMX424_FIRST_TERMINAL; address < TMX424_ADDRESSES; address++) {
        struct rc4000_device *device = &monitor->devices[address];

        if (finished & tmx424_bit(address))
            device->finished = tmx424_sense(&monitor->tmx, address, TMX424_SENSE_DATA,
                                            &device->word) == TMX424_ACCEPTED;
        if (interrupted & tmx424_bit(address))
            device->interrupted = true;
    }
}

static const struct tmx424_terminal *terminal_at(const struct rc4000_monitor *monitor,
                                                 int address)
{
    return &monitor->tmx.terminals[address - TMX424_FIRST_TERMINAL];
}

usec rc4000_monitor_last_timeout(const struct rc4000_monitor *monitor, int address,
                                 usec now)
{
    const struct tmx424_terminal *terminal = terminal_at(monitor, address);
    const usec waited = now - terminal->began;

    if (terminal->operation != TMX424_READING || waited < TMX424_TIME_LIMIT)
        return NEVER;
    return now - waited % TMX424_TIME_LIMIT;
}

/* Time-outs that nothing has woken for count too. */
static uint32_t last_io_word(const struct rc4000_monitor *monitor, usec now)
{
    uint32_t word = monitor->last_held[TMX424_IO_REGISTER].word;
    usec latest = monitor->last_held[TMX424_IO_REGISTER].at;

    for (int address = TMX424_FIRST_TERMINAL; address < TMX424_ADDRESSES; address++) {
        const usec timed_out = rc4000_monitor_last_timeout(monitor, address, now);

        if (timed_out != NEVER && timed_out > latest) {
            latest = timed_out;
            word = tmx424_bit(address);
        }
    }
    return word;
}

void rc4000_monitor_describe(const void *state, usec now,
                             const struct controller_report *report)
{
    const struct rc4000_monitor *monitor = state;
    const uint32_t *registers = monitor->tmx.registers;

    report->number(report->context, "io_register", registers[TMX424_IO_REGISTER]);
    report->number(report->context, "io_last", last_io_word(monitor, now));
    report->number(report->context, "operator_register",
                   registers[TMX424_OPERATOR_REGISTER]);
    report->number(report->context, "operator_last",
                   monitor->last_held[TMX424_OPERATOR_REGISTER].word);
}

static const char *status(const struct rc4000_monitor *monitor, int address, usec now)
{
    const uint32_t word = monitor->devices[address].word;

    if (terminal_at(monitor, address)->wire == NULL)
        return "off-line";
    if ((word & TMX424_TIME_OUT) ||
        rc4000_monitor_last_timeout(monitor, address, now) != NEVER)
        return "time-out";
    return word & TMX424_TRANSMISSION_ERROR ? "parity" : "ok";
}

void rc4000_monitor_describe_terminal(const struct rc4000_monitor *monitor, int address,
                                      usec now, const struct controller_report *report)
{
    static const char *const operations[] = {
        [TMX424_AVAILABLE] = "none",
        [TMX424_READING] = "read",
        [TMX424_WRITING] = "write",
    };
    const struct tmx424_terminal *terminal = terminal_at(monitor, address);
    const char *reception = terminal->blocked ? "blocked" : "open";

    report->text(report->context, "operation", operations[terminal->operation]);
    report->text(report->context, "status", status(monitor, address, now));
    report->text(report->context, "reception",
                 terminal->wire != NULL ? reception : NULL);
    report->number(report->context, "transitions", terminal->transitions);
}
