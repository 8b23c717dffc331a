/* Inside text, (D), (Y) and (N) are printing characters like any other. */
#include "terminal/selectric/sift.h"

#include "code/pttc.h"

enum place {
    OUTSIDE,
    AFTER_STATUS, /* a Model 2's, if an answer follows */
    IN_TEXT,
    AT_LRC,
    AFTER_BLOCK,
};

static enum sifted go(uint32_t *memory, enum place place, enum sifted sifted)
{
    *memory = place;
    return sifted;
}

enum sifted ibm2741_sift(const struct line_settings *line, uint32_t *memory,
                         bool inbound, uint8_t byte)
{
    const uint8_t character = pttc_with_parity(byte);

    (void)line;
    if (character == PTTC_EOT)
        return go(memory, OUTSIDE, SIFTED_CONTROL);
    if (!inbound || byte == 0) /* a break, on a port that cannot report one */
        return SIFTED_CONTROL;
    return go(memory, IN_TEXT,
              *memory == OUTSIDE && character == PTTC_EOA ? SIFTED_CONTROL
                                                          : SIFTED_TEXT);
}

enum sifted ibm2740_sift(const struct line_settings *line, uint32_t *memory,
                         bool inbound, uint8_t byte)
{
    const uint8_t character = pttc_with_parity(byte);
    const bool answers = character == PTTC_YES || character == PTTC_NO;

    if (!inbound && *memory == AFTER_BLOCK && character == PTTC_EOA)
        return go(memory, OUTSIDE, SIFTED_CONTROL);
    if (!inbound)
        return ibm2741_sift(line, memory, inbound, byte);
    if (*memory == AT_LRC)
        return go(memory, AFTER_BLOCK, SIFTED_CHECK);
    if (character == PTTC_EOB)
        return go(memory, AT_LRC, SIFTED_CONTROL);
    if (*memory <= AFTER_STATUS && answers)
        return go(memory, OUTSIDE, SIFTED_SEQUENCE);
    if (*memory == OUTSIDE && character != PTTC_EOA && character != PTTC_EOT)
        return go(memory, AFTER_STATUS, SIFTED_UNDECIDED);
    return ibm2741_sift(line, memory, inbound, byte);
}
