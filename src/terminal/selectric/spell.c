#include "terminal/selectric/spell.h"

#include <ctype.h>

#include "util/utf8.h"

enum spelling {
    IN_TEXT = 1,
    IN_UPPER = 2,
    LRC_NEXT = 4,
    ANSWER_NEXT = 8,
};

static const char *control_name(uint8_t byte)
{
    switch (byte) {
    case PTTC_EOA:
        return "(D)";
    case PTTC_YES:
        return "(Y)";
    case PTTC_NO:
        return "(N)";
    case PTTC_SOA:
        return "(S)";
    case PTTC_SPACE:
        return "SP";
    default:
        return NULL;
    }
}

static uint32_t spelling_after(uint32_t memory, bool addressed, uint8_t byte)
{
    if (memory & LRC_NEXT)
        return (memory & ~(uint32_t)LRC_NEXT) | ANSWER_NEXT;
    if (byte == PTTC_EOT)
        return 0;
    if (byte == PTTC_EOA && (memory & (IN_TEXT | ANSWER_NEXT)) != IN_TEXT)
        return IN_TEXT;
    memory &= ~(uint32_t)ANSWER_NEXT;
    if (byte == PTTC_UPPER)
        return memory | IN_UPPER;
    if (byte == PTTC_LOWER)
        return memory & ~(uint32_t)IN_UPPER;
    if (byte == PTTC_EOB && addressed)
        return memory | IN_TEXT | LRC_NEXT;
    return addressed ? memory : memory | IN_TEXT;
}

void ibm_spell(const struct pttc_code *code, bool addressed, uint32_t *memory,
               uint8_t byte, struct buffer *text)
{
    byte &= PTTC_BITS;
    const bool control = (*memory & (IN_TEXT | ANSWER_NEXT)) != IN_TEXT &&
                         (addressed || byte == PTTC_EOA);
    const char *name =
        control && control_name(byte) ? control_name(byte) : pttc_function_name(byte);
    const uint32_t graphic =
        control ? (uint32_t)toupper((int)pttc_graphic(&pttc_bcd, byte, false))
                : pttc_graphic(code, byte, *memory & IN_UPPER);

    if (*memory & LRC_NEXT)
        buffer_printf(text, "<LRC %02X>", byte);
    else if (!pttc_parity_ok(byte))
        buffer_printf(text, "<PARITY %02X>", byte);
    else if (name != NULL)
        buffer_printf(text, "<%s>", name);
    else if (graphic != 0)
        utf8_add(text, graphic);
    else
        buffer_printf(text, "<%02X>", byte);
    *memory = spelling_after(*memory, addressed, byte);
}
