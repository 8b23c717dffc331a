#include "terminal/bisync/sift.h"

#include <string.h>

#include "terminal/bisync/bisync.h"

enum {
    ADDRESS_LENGTH = 2,
    STATUS_LENGTH = ADDRESS_LENGTH + 2,
};

enum place {
    OUTSIDE,
    AFTER_DLE,
    AFTER_SOH,
    AFTER_PERCENT,
    AFTER_STATUS_HEADING,
    AFTER_OTHER_HEADING,
    IN_TEXT,
    IN_TRANSPARENT,
    AFTER_TRANSPARENT_DLE,
    IN_CHECK,
};

struct sifter {
    uint8_t place;
    uint8_t left;       /* bytes of the address and status, or of the check */
    uint8_t ending;     /* of the latest block, or part of one */
    bool is_status : 1; /* the block has held no text, so its check may be seen */
    bool continues : 1; /* the next block begins with text, and not an address */
    bool sent_dle : 1;
};

_Static_assert(sizeof(struct sifter) == sizeof(uint32_t), "it is the trace's memory");

static void on_sent(struct sifter *sifter, const struct bsc_code *code,
                    uint8_t character)
{
    if (sifter->sent_dle && (character == code->ack[0] || character == code->ack[1]))
        sifter->continues = sifter->ending == code->etb;
    else if (character == code->eot)
        sifter->continues = false;
    sifter->sent_dle = character == BSC_DLE;
    sifter->place = OUTSIDE;
}

static enum sifted go(struct sifter *sifter, enum place place, enum sifted sifted)
{
    sifter->place = (uint8_t)place;
    return sifted;
}

static enum sifted begin(struct sifter *sifter, enum place place, bool is_status)
{
    sifter->is_status = is_status;
    sifter->left = is_status ? STATUS_LENGTH : sifter->continues ? 0 : ADDRESS_LENGTH;
    return go(sifter, place, SIFTED_SEQUENCE);
}

static enum sifted end(struct sifter *sifter, const struct bsc_code *code,
                       uint8_t character, enum sifted sifted)
{
    sifter->ending = character;
    sifter->left = (uint8_t)code->check_length;
    return go(sifter, IN_CHECK, sifted);
}

static enum place after_check(const struct sifter *sifter)
{
    return sifter->ending == BSC_ITB ? IN_TEXT : OUTSIDE;
}

static enum sifted on_content(struct sifter *sifter, enum place place)
{
    if (sifter->left > 0) {
        sifter->left--;
        return go(sifter, place, SIFTED_CONTROL);
    }
    sifter->is_status = false;
    return go(sifter, place, SIFTED_TEXT);
}

/* Text whose STX was lost comes here too, so only what is known is control. */
static enum sifted on_outside(struct sifter *sifter, const struct bsc_code *code,
                              uint8_t character)
{
    sifter->is_status = false;
    if (character == BSC_STX) {
        begin(sifter, IN_TEXT, false);
        return SIFTED_CONTROL;
    }
    if (character == BSC_SOH)
        return go(sifter, AFTER_SOH, SIFTED_CONTROL);
    if (character == BSC_DLE)
        return go(sifter, AFTER_DLE, SIFTED_UNDECIDED);
    if (bsc_is_ending(code, character))
        return end(sifter, code, character, SIFTED_CONTROL);
    return go(sifter, OUTSIDE,
              character == code->syn || character == code->eot ||
                      character == code->enq || character == code->nak
                  ? SIFTED_CONTROL
                  : SIFTED_TEXT);
}

static enum sifted on_pair(struct sifter *sifter, const struct bsc_code *code,
                           uint8_t character)
{
    if (character == BSC_STX)
        return begin(sifter, IN_TRANSPARENT, false);
    if (character == code->ack[0] || character == code->ack[1] ||
        character == code->wack || character == code->rvi || character == code->eot)
        return go(sifter, OUTSIDE, SIFTED_SEQUENCE);
    return on_outside(sifter, code, character);
}

static enum sifted on_heading(struct sifter *sifter, const struct bsc_code *code,
                              uint8_t character)
{
    if (sifter->place == AFTER_SOH && character == code->percent)
        return go(sifter, AFTER_PERCENT, SIFTED_UNDECIDED);
    if (sifter->place == AFTER_PERCENT)
        return go(sifter,
                  character == code->letter_r ? AFTER_STATUS_HEADING
                                              : AFTER_OTHER_HEADING,
                  SIFTED_UNDECIDED);
    if (character != BSC_STX)
        return on_outside(sifter, code, character);
    if (sifter->place == AFTER_STATUS_HEADING)
        return begin(sifter, IN_TEXT, true);
    sifter->left = 0; /* a test request has no address */
    return go(sifter, IN_TEXT, SIFTED_SEQUENCE);
}

static enum sifted on_text(struct sifter *sifter, const struct bsc_code *code,
                           uint8_t character)
{
    if (bsc_is_ending(code, character))
        return end(sifter, code, character, SIFTED_CONTROL);
    if (character == code->enq)
        return go(sifter, OUTSIDE, SIFTED_CONTROL);
    /* A SYN comes each second, and so would measure the text. */
    return character == code->syn ? SIFTED_TEXT : on_content(sifter, IN_TEXT);
}

static enum sifted on_transparent_pair(struct sifter *sifter,
                                       const struct bsc_code *code, uint8_t character)
{
    if (bsc_is_ending(code, character))
        return end(sifter, code, character, SIFTED_SEQUENCE);
    if (character == code->enq)
        return go(sifter, OUTSIDE, SIFTED_SEQUENCE);
    return go(sifter, IN_TRANSPARENT, SIFTED_TEXT);
}

static enum sifted on_received(struct sifter *sifter, const struct bsc_code *code,
                               uint8_t byte)
{
    const uint8_t character = bsc_from_line(code, byte);

    if (sifter->place == IN_CHECK)
        return go(sifter, --sifter->left > 0 ? IN_CHECK : after_check(sifter),
                  sifter->is_status ? SIFTED_CONTROL : SIFTED_CHECK);
    if (sifter->place == OUTSIDE && bsc_is_pad(byte))
        return SIFTED_CONTROL;
    switch (sifter->place) {
    case OUTSIDE:
        return on_outside(sifter, code, character);
    case AFTER_DLE:
        return on_pair(sifter, code, character);
    case IN_TEXT:
        return on_text(sifter, code, character);
    case IN_TRANSPARENT:
        return byte == BSC_DLE ? go(sifter, AFTER_TRANSPARENT_DLE, SIFTED_UNDECIDED)
                               : on_content(sifter, IN_TRANSPARENT);
    case AFTER_TRANSPARENT_DLE:
        return on_transparent_pair(sifter, code, character);
    default:
        return on_heading(sifter, code, character);
    }
}

enum sifted bsc_sift(const struct line_settings *line, uint32_t *memory, bool inbound,
                     uint8_t byte)
{
    const struct bsc_options *options = line->options;
    const struct bsc_code *code = bsc_code_find(line->code);
    enum sifted sifted = SIFTED_CONTROL;
    struct sifter sifter;

    memcpy(&sifter, memory, sizeof sifter);
    if (inbound)
        sifted = on_received(&sifter, code, byte);
    else
        on_sent(&sifter, code, bsc_from_line(code, byte));
    if (sifter.place == IN_CHECK && options->frame.framing == BSC_FRAMING_BARE) {
        sifter.left = 0;
        sifter.place = (uint8_t)after_check(&sifter);
    }
    memcpy(memory, &sifter, sizeof sifter);
    return sifted;
}
