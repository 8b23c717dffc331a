#include "transport/parmrk.h"

enum parmrk_meaning parmrk_feed(enum parmrk_state *state, uint8_t byte)
{
    const enum parmrk_state before = *state;

    *state = PARMRK_PLAIN;
    if (before == PARMRK_AFTER_FF_00)
        return byte == 0x00 ? PARMRK_BREAK : PARMRK_GARBLED;
    if (before == PARMRK_PLAIN && byte == 0xFF)
        *state = PARMRK_AFTER_FF;
    else if (before == PARMRK_AFTER_FF && byte == 0x00)
        *state = PARMRK_AFTER_FF_00;
    return *state == PARMRK_PLAIN ? PARMRK_DATA : PARMRK_NOTHING;
}
