#include "terminal/selectric/ibm_auto.h"

#include <ctype.h>
#include <string.h>
#include <strings.h>

/* In lower shift, where an APL element has the same letters as its fellow. */
#define GREETING "type help\n"

static bool is_known_word(const char *text)
{
    static const char *const words[] = {"logon", "login", "call", "help"};
    const size_t length = strcspn(text, " \t\n");

    for (size_t i = 0; i < COUNT(words); i++)
        if (length == strlen(words[i]) && strncasecmp(text, words[i], length) == 0)
            return true;
    return false;
}

static bool is_sign_on(const char *text)
{
    return text[0] == ')' && isdigit((unsigned char)text[1 + strspn(text + 1, " ")]);
}

static bool try_code(const struct buffer *keys, struct selectric *machine,
                     const struct pttc_code *code)
{
    struct selectric trial;

    selectric_init(&trial, machine->options, code);
    for (size_t i = 0; i < keys->length; i++)
        selectric_key(&trial, buffer_bytes(keys)[i],
                      !pttc_parity_ok(buffer_bytes(keys)[i]));

    const char *line = buffer_text(&trial.typed);
    const char *word = line + strspn(line, " \t");
    const bool fits = pttc_is_apl(code) ? is_sign_on(word) : is_known_word(word);

    if (fits) {
        selectric_set_code(machine, code);
        buffer_add_text(&machine->typed, line);
    }
    selectric_free(&trial);
    return fits;
}

bool ibm_auto_key(struct ibm_auto *guess, struct selectric *machine, uint8_t byte)
{
    static const struct pttc_code *const codes[] = {
        &pttc_correspondence, &pttc_ebcd, &pttc_apl_correspondence, &pttc_apl_ebcd};
    bool settled = false;

    buffer_clear(&machine->typed);
    buffer_add_byte(&guess->keys, byte);
    if (byte != PTTC_NEW_LINE && guess->keys.length < SELECTRIC_TYPED_LIMIT)
        return false;
    for (size_t i = 0; i < COUNT(codes) && !settled; i++)
        settled = try_code(&guess->keys, machine, codes[i]);
    buffer_free(&guess->keys);
    return settled;
}

void ibm_auto_greet(struct ibm_auto *guess, struct selectric *machine,
                    struct wire *wire)
{
    static const struct pttc_code *const codes[] = {&pttc_ebcd, &pttc_correspondence};

    buffer_free(&guess->keys);
    for (size_t i = 0; i < COUNT(codes); i++) {
        selectric_set_code(machine, codes[i]);
        ibm_print_now(wire, machine, GREETING);
    }
    guess->greeted = true;
}
