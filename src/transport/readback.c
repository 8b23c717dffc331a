#include "transport/readback.h"

#include <inttypes.h>

/* Some drivers report what their divisor really makes. */
#define SPEED_TOLERANCE 0.02

struct readback readback_wanted(const struct framing *framing, bool rts_cts)
{
    return (struct readback){
        .speed = (uint32_t)framing_whole_speed(framing),
        .data_bits = (uint32_t)framing->data_bits,
        .has_long_stop = framing->stop_bits > 1,
        .flow = rts_cts ? FLOW_RTS_CTS : FLOW_NONE,
    };
}

static bool is_near(double found, double wanted)
{
    return found >= wanted * (1 - SPEED_TOLERANCE) &&
           found <= wanted * (1 + SPEED_TOLERANCE);
}

bool readback_check(const struct readback *found, const struct framing *framing,
                    bool rts_cts, struct error *error)
{
    static const char *const flows[] = {"none", "XON/XOFF", "RTS/CTS"};
    const struct readback wanted = readback_wanted(framing, rts_cts);

    if (found->speed != wanted.speed && !is_near(found->speed, framing->speed))
        return error_set(error, "set the speed to %" PRIu32 ", not %" PRIu32,
                         found->speed, wanted.speed);
    if (found->data_bits != wanted.data_bits)
        return error_set(error, "set the character size to %" PRIu32 ", not %" PRIu32,
                         found->data_bits, wanted.data_bits);
    if (found->has_parity)
        return error_set(error, "adds a parity bit of its own");
    if (found->has_long_stop != wanted.has_long_stop)
        return error_set(error, "set the stop bits to %d, not %g",
                         found->has_long_stop ? 2 : 1,
                         wanted.has_long_stop ? framing->stop_bits : 1);
    if (found->flow != wanted.flow)
        return error_set(error, "set flow control to %s, not %s", flows[found->flow],
                         flows[wanted.flow]);
    return true;
}
