#include "terminal/selectric/ibm2741_options.h"

#include "terminal/selectric/spell.h"

static const char *const keyboards[] = {"unlocked", "locked", NULL};

const struct setting ibm2741_settings[] = {
    {"retry", SETTING_TABLE, offsetof(struct ibm2741_options, retry),
     .table = retry_settings},
    {"parity", SETTING_CHOICE, offsetof(struct ibm2741_options, parity), "odd",
     .choices = ibm_parities},
    {"keyboard", SETTING_CHOICE, offsetof(struct ibm2741_options, keyboard), "unlocked",
     .choices = keyboards},
    {"unlock-delay", SETTING_DURATION, offsetof(struct ibm2741_options, unlock_delay),
     "500ms", .least = 0, .most = HOUR},
    {"reverse-break", SETTING_FLAG, offsetof(struct ibm2741_options, reverse_break),
     .initial = "no"},
    {"print-inhibit", SETTING_FLAG, offsetof(struct ibm2741_options, print_inhibit),
     .initial = "no"},
    {0},
};

const struct pttc_code *ibm2741_code(const struct line_settings *line)
{
    const struct pttc_code *code = pttc_find(line->code);

    return code != NULL ? code : &pttc_correspondence;
}

struct framing ibm2741_framing(const struct line_settings *line)
{
    return ibm_framing(line, true);
}

void ibm2741_spell(const struct line_settings *line, uint32_t *memory, bool inbound,
                   uint8_t byte, struct buffer *text)
{
    (void)inbound;
    ibm_spell(ibm2741_code(line), false, memory, byte, text);
}
