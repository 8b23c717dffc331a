#include "job/cable.h"

#include "util/framing.h"

static const char *meaning(unsigned signals)
{
    switch (signals & (MODEM_DSR | MODEM_CARRIER)) {
    case MODEM_DSR | MODEM_CARRIER:
        return "The far end is switched on, or the cable loops our DTR back.";
    case MODEM_DSR:
        return "DSR alone: a modem with no call, or a cable that leaves carrier open.";
    case MODEM_CARRIER:
        return "Carrier alone: the far end is on, and the cable leaves DSR open.";
    default:
        return signals & MODEM_CTS
                   ? "CTS alone: the cable loops our RTS back, or leaves the "
                     "terminal's DTR open."
                   : "The cable has three wires or is not crossed, or the terminal is "
                     "off.";
    }
}

void cable_describe(unsigned signals, struct buffer *text)
{
    buffer_printf(text, "Signals: CTS %s, DSR %s, carrier %s.\n%s\n",
                  signals & MODEM_CTS ? "on" : "off",
                  signals & MODEM_DSR ? "on" : "off",
                  signals & MODEM_CARRIER ? "on" : "off", meaning(signals));
}
