#include "terminal/selectric/word_probe.h"

#include <string.h>

#include "code/pttc.h"
#include "discipline/discipline.h"

#define USUAL_SPEED 134.5
#define TYPING_TIME (12 * SECOND)

enum {
    MOTOR_IDLES = 16,
    CARRIER_IDLES = 5,
};

/* The codes of a row have the same letters, and the first is the likeliest. */
static const struct pttc_code *const kinships[][4] = {
    {&pttc_correspondence, &pttc_apl_correspondence},
    {&pttc_ebcd, &pttc_bcd, &pttc_apl_ebcd},
};

enum step {
    ENDING_WORD,
    GREETED,
    ENDING_SIGN,
};

enum {
    LEARNED_CHECKING = 1,
    LEARNED_2740 = 2,
    LEARNED_2741 = 4,
    AWAITED_END = 8,
    ASKED_TWICE = 16,
};

static uint8_t letter(const struct pttc_code *code, char character)
{
    return character == ' ' ? PTTC_SPACE : pttc_encode(code, (uint8_t)character, false);
}

static bool guess(size_t place, struct guess *guess)
{
    static const double speeds[] = {USUAL_SPEED, 300, 600, 75};
    const size_t speed = place / COUNT(kinships), kinship = place % COUNT(kinships);

    if (speed == COUNT(speeds))
        return false;
    *guess = (struct guess){.framing = {speeds[speed], 7, 1, false},
                            .rarity = (int)speed,
                            .variant = (int)kinship,
                            .unlock = PTTC_EOT};
    for (size_t i = 0; i < PROBE_WORD_LENGTH - 1; i++)
        guess->word[i] = letter(kinships[kinship][0], PROBE_WORD[i]);
    guess->word[PROBE_WORD_LENGTH - 1] = PTTC_NEW_LINE;
    return true;
}

static const uint8_t *find(const struct interview *interview, uint8_t byte)
{
    return memchr(buffer_bytes(&interview->heard), byte, interview->heard.length);
}

static bool await_end(struct interview *interview)
{
    static const char ends[] = {PTTC_EOT, PTTC_EOB, '\0'};

    interview->until = ends;
    interview->patience = TYPING_TIME;
    return true;
}

/* With checking, a 2740 can do no more until its block has been answered. */
static bool answer_block(struct interview *interview)
{
    const struct buffer *heard = &interview->heard;

    if (heard->length < 2 || buffer_bytes(heard)[heard->length - 2] != PTTC_EOB)
        return false;
    interview->learned |= LEARNED_CHECKING | LEARNED_2740;
    if (!interview->may_send)
        return false;
    buffer_truncate(&interview->heard, heard->length - 2);
    buffer_add_byte(&interview->send, PTTC_YES);
    return await_end(interview);
}

/* The machine needs the same time, however fast the line is. */
static void add_idles(struct interview *interview, int usual_count)
{
    for (int i = 0; i < usual_count * interview->guess->framing.speed / USUAL_SPEED;
         i++)
        buffer_add_byte(&interview->send, PTTC_IDLE);
}

static bool greet(struct interview *interview)
{
    struct buffer *send = &interview->send;

    buffer_add_byte(send, PTTC_EOA);
    add_idles(interview, MOTOR_IDLES);
    for (const char *text = PROBE_GREETING; *text != '\0'; text++)
        buffer_add_byte(send, letter(kinships[interview->guess->variant][0], *text));
    buffer_add_byte(send, PTTC_NEW_LINE);
    add_idles(interview, CARRIER_IDLES);
    buffer_add_byte(send, PTTC_EOT);
    buffer_clear(&interview->heard);
    interview->patience = SECOND;
    interview->step = GREETED;
    return true;
}

/* NULL unless the sign that was asked for has been typed. */
static const struct pttc_code *code_of_sign(const struct interview *interview)
{
    const uint8_t *shift = find(interview, PTTC_UPPER);

    for (const struct pttc_code *const *code = kinships[interview->guess->variant];
         shift != NULL && *code != NULL; code++)
        if (shift[1] == pttc_encode(*code, pttc_is_apl(*code) ? '(' : '"', true))
            return *code;
    return NULL;
}

static bool conclude(struct interview *interview)
{
    const struct pttc_code *const *kin = kinships[interview->guess->variant];
    const struct pttc_code *code =
        interview->step == ENDING_SIGN ? code_of_sign(interview) : NULL;
    const char *terminal = interview->guess->discipline->terminal;

    if (interview->learned & LEARNED_2740)
        terminal = "2740";
    else if (interview->learned & LEARNED_2741 && strcmp(terminal, "2740") == 0)
        terminal = "2741";
    const bool is_2740 = strcmp(terminal, "2740") == 0;

    if (code == NULL || (is_2740 && pttc_is_apl(code))) {
        code = is_2740 && kin[1] == &pttc_bcd ? kin[1] : kin[0];
        buffer_add_text(&interview->notes, "The code is right for letters. If signs "
                                           "print wrongly, see fepd-probe(7).\n");
    }
    buffer_printf(&interview->keys, "terminal = %s\n%scode = %s\n%s", terminal,
                  is_2740 ? "procedure = contention\n" : "", pttc_name(code),
                  interview->learned & LEARNED_CHECKING ? "checking = yes\n" : "");
    if (!(interview->learned & (LEARNED_2740 | LEARNED_2741)))
        buffer_add_text(&interview->notes,
                        "A 2740 and a 2741 cannot be told apart by listening.\n");
    if (strcmp(terminal, "2741") == 0)
        buffer_add_text(&interview->notes,
                        "A 5100 answers just as a 2741 does; for one, write 5100.\n");
    return false;
}

static bool ask_for_sign(struct interview *interview)
{
    const bool has_ended = find(interview, PTTC_EOT) != NULL;
    const bool has_asked = interview->step == ENDING_SIGN;

    interview->step = ENDING_SIGN;
    if (has_ended ? code_of_sign(interview) != NULL || interview->learned & ASKED_TWICE
                  : has_asked)
        return conclude(interview);
    if (has_ended) {
        interview->learned |= ASKED_TWICE;
        buffer_clear(&interview->heard);
        buffer_add_byte(&interview->send, PTTC_EOT);
    }
    interview->request = "To settle the code, type \" and press RETURN. On an APL "
                         "keyboard, type ( instead.";
    return await_end(interview);
}

static bool interview(struct interview *interview)
{
    if (answer_block(interview))
        return true;
    if (!interview->may_send)
        return conclude(interview);
    /* Only a 2741 answers (C), with the (D) that unlocks its keyboard. */
    if (interview->step == GREETED && !(interview->learned & LEARNED_2740))
        interview->learned |= find(interview, PTTC_EOA) ? LEARNED_2741 : LEARNED_2740;
    if (interview->step != ENDING_WORD)
        return ask_for_sign(interview);
    if (find(interview, PTTC_EOT) != NULL)
        return greet(interview);
    /* A 2741's RETURN would have sent (C). */
    if (interview->learned & AWAITED_END)
        return conclude(interview);
    interview->learned |= LEARNED_2740 | AWAITED_END;
    interview->request = "Press EOT at the terminal.";
    return await_end(interview);
}

const struct word_probe ibm_word_probe = {guess, interview};
