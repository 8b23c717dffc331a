#include "terminal/bisync/spell.h"

#include "code/ascii.h"
#include "code/bsc.h"
#include "code/ebcdic.h"
#include "terminal/bisync/exchange.h"
#include "util/utf8.h"

/* The trace's memory holds a place, and above that, flags and the check so far. */
enum place {
    AT_CONTROL,
    AT_CONTROL_PAIR, /* the DLE is shown when its partner comes */
    IN_TEXT,
    IN_TRANSPARENT,
    AT_TRANSPARENT_PAIR,
    AT_CHECK,
    AT_SECOND_CHECK,
};

enum {
    PLACE_BITS = 0x0F,
    IS_INBOUND = 0x10,
    AFTER_ITB = 0x20,
    AFTER_DLE = 0x40,
    SUM_SHIFT = 16,
};

struct speller {
    const struct bsc_code *code;
    struct buffer *text;
    enum place place;
    bool after_itb;
    bool after_dle; /* in ordinary text */
    uint16_t sum;
};

static void spell_character(const struct speller *speller, uint8_t character)
{
    const bool is_ascii = speller->code->is_ascii;
    const char *name =
        ascii_control_name(is_ascii ? character : ebcdic_to_ascii(character));

    if (character == BSC_ITB)
        buffer_add_text(speller->text, "<ITB>");
    else if (name != NULL)
        buffer_printf(speller->text, "<%s>", name);
    else if (is_ascii)
        buffer_add_byte(speller->text, character);
    else if (ebcdic_to_ascii(character) != '?' || ebcdic_to_unicode(character) == '?')
        utf8_add(speller->text, ebcdic_to_unicode(character));
    else
        buffer_printf(speller->text, "<%02X>", character);
}

static void on_control_pair(struct speller *speller, uint8_t character)
{
    const struct bsc_code *code = speller->code;

    speller->place = character == BSC_STX ? IN_TRANSPARENT : AT_CONTROL;
    if (character == code->ack[0] || character == code->ack[1]) {
        buffer_printf(speller->text, "<ACK%d>", character == code->ack[1]);
    } else if (character == code->wack || character == code->rvi) {
        buffer_add_text(speller->text, character == code->wack ? "<WACK>" : "<RVI>");
    } else {
        buffer_add_text(speller->text, "<DLE>");
        spell_character(speller, character);
    }
}

static void on_control(struct speller *speller, uint8_t character)
{
    speller->sum = 0;
    if (character == BSC_DLE) {
        speller->place = AT_CONTROL_PAIR;
        return;
    }
    if (character == BSC_SOH || character == BSC_STX)
        speller->place = IN_TEXT;
    spell_character(speller, character);
}

/* `rest` is where the text goes on, unless this character ends it. */
static void on_text(struct speller *speller, uint8_t character, enum place rest)
{
    const struct bsc_code *code = speller->code;

    spell_character(speller, character);
    if (character != code->syn)
        speller->sum = bsc_check_add(code, speller->sum, character);
    speller->after_itb = character == BSC_ITB;
    if (character == BSC_ETX || character == code->etb || character == BSC_ITB)
        speller->place = AT_CHECK;
    else if (character == BSC_STX && speller->after_dle)
        speller->place = IN_TRANSPARENT;
    else
        speller->place = character == code->enq ? AT_CONTROL : rest;
    speller->after_dle = rest == IN_TEXT && character == BSC_DLE;
}

static void on_transparent(struct speller *speller, uint8_t byte)
{
    if (byte == BSC_DLE)
        speller->place = AT_TRANSPARENT_PAIR;
    else
        speller->sum = bsc_check_add(speller->code, speller->sum, byte);
    if (byte == BSC_DLE || ebcdic_is_graphic(byte))
        spell_character(speller, byte);
    else
        buffer_printf(speller->text, "<%02X>", byte);
}

static void end_part(struct speller *speller)
{
    speller->place = speller->after_itb ? IN_TEXT : AT_CONTROL;
    speller->sum = 0;
}

static void on_check(struct speller *speller, uint8_t byte)
{
    const size_t index = speller->place == AT_SECOND_CHECK;
    uint8_t check[BSC_LONGEST_CHECK];
    const size_t length = bsc_check_bytes(speller->code, speller->sum, check);

    buffer_printf(speller->text, "<%sBCC %02X>", byte == check[index] ? "" : "BAD ",
                  byte);
    if (index + 1 < length)
        speller->place = AT_SECOND_CHECK;
    else
        end_part(speller);
}

static void spell(struct speller *speller, uint8_t byte)
{
    const uint8_t character = bsc_from_line(speller->code, byte);

    if (speller->place == AT_CHECK || speller->place == AT_SECOND_CHECK)
        on_check(speller, byte);
    else if (speller->place == AT_CONTROL && byte == BSC_PAD)
        buffer_add_text(speller->text, "<PAD>");
    else if (!bsc_parity_ok(speller->code, byte))
        buffer_printf(speller->text, "<PARITY %02X>", byte);
    else if (speller->place == AT_CONTROL)
        on_control(speller, character);
    else if (speller->place == AT_CONTROL_PAIR)
        on_control_pair(speller, character);
    else if (speller->place == IN_TRANSPARENT)
        on_transparent(speller, character);
    else
        on_text(speller, character,
                speller->place == IN_TEXT ? IN_TEXT : IN_TRANSPARENT);
}

void bsc_spell(const struct line_settings *line, uint32_t *memory, bool inbound,
               uint8_t byte, struct buffer *text)
{
    const struct bsc_options *options = line->options;
    struct speller speller = {.code = bsc_code_find(line->code), .text = text};
    const enum place place = (enum place)(*memory & PLACE_BITS);

    if (inbound == ((*memory & IS_INBOUND) != 0)) {
        speller.place = place;
        speller.after_itb = *memory & AFTER_ITB;
        speller.after_dle = *memory & AFTER_DLE;
        speller.sum = (uint16_t)(*memory >> SUM_SHIFT);
    } else if (place != AT_CONTROL) {
        buffer_add_text(text, "<LAST FRAME UNFINISHED>");
    }
    spell(&speller, byte);
    if (speller.place == AT_CHECK && options->frame.framing == BSC_FRAMING_BARE)
        end_part(&speller);
    *memory = (uint32_t)speller.sum << SUM_SHIFT | speller.place |
              (inbound ? IS_INBOUND : 0) | (speller.after_itb ? AFTER_ITB : 0) |
              (speller.after_dle ? AFTER_DLE : 0);
}
