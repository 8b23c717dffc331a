#include "discipline/test_text.h"

#include "code/five_bit.h"
#include "code/pttc.h"

struct test_text test_text_for(const struct line_settings *line)
{
    return line->discipline->test_text != NULL ? line->discipline->test_text(line)
                                               : test_text_ascii();
}

/* U and * are each other's complement in seven bits, as are R and Y in five. */
struct test_text test_text_ascii(void)
{
    return (struct test_text){"GOOD MORNING, U*U*U* 1234567890 (-?/)",
                              .functions = "TAB\tBELL\a\n"};
}

static void add_sign(struct test_text *text, uint32_t sign)
{
    if (sign > ' ')
        text->signs[text->sign_count++] = sign;
}

struct test_text test_text_five_bit(bool us_figures)
{
    const struct five_bit_code code = {.us_figures = us_figures};
    struct test_text text = {"GOOD MORNING, RYRYRY 1234567890 (-?/)",
                             .functions = "TAB\tBELL\a\n"};

    for (int figures = 0; figures <= 1; figures++)
        for (int byte = 0; byte <= FIVE_BIT_BITS; byte++)
            add_sign(&text, five_bit_decode(&code, (uint8_t)byte, figures));
    return text;
}

struct test_text test_text_six_bit(const struct pttc_code *element)
{
    /* An element that is not known yet has ITA2's signs, like every other. */
    struct test_text text =
        element == NULL ? test_text_five_bit(false) : (struct test_text){0};

    text.has_case = element != NULL && !pttc_is_apl(element);
    text.line = text.has_case ? "Good Morning, Lazy Fox 1234567890 (-?/)"
                              : "GOOD MORNING, LAZY FOX 1234567890 (-?/)";
    text.functions = text.has_case ? "Tab\tBackspace\b\b\b\b\b\b\b\b\b_________\n"
                                   : "TAB\tBACKSPACE\b\b\b\b\b\b\b\b\b_________\n";
    for (int upper = 0; element != NULL && upper <= 1; upper++)
        for (int byte = 0; byte <= PTTC_DATA_BITS; byte++)
            add_sign(&text, pttc_graphic(element, (uint8_t)byte, upper));
    return text;
}
