#include "text/signs.h"

#include <string.h>

#include "text/key_names.h"

static bool is_lacking(const struct signs *signs, char sign)
{
    return sign != '\0' && strchr(signs->lacking, sign) != NULL;
}

void signs_survey(struct signs *signs, code_has *has, const void *code)
{
    for (const char *sign = "!\"#$%&'()*+,-./:;<=>?@[\\]^_`{|}~"; *sign != '\0'; sign++)
        if (!has(code, (uint32_t)*sign) && !is_lacking(signs, *sign))
            signs->lacking[strlen(signs->lacking)] = *sign;
}

void signs_name(const struct signs *signs, struct plain *sequence, struct buffer *text)
{
    struct buffer named = {0};
    struct buffer unused = {0};

    for (size_t i = 0; i < text->length; i++) {
        const char byte = buffer_text(text)[i];

        if (sequence->state == PLAIN_TEXT && is_lacking(signs, byte))
            buffer_printf(&named, "..%s.", key_name_of_sign(byte));
        else
            buffer_add_byte(&named, (uint8_t)byte);
        plain_filter(sequence, &byte, 1, &unused);
    }
    buffer_free(&unused);
    buffer_free(text);
    *text = named;
}

void signs_mark_erasures(const char *mark, struct buffer *text)
{
    static const char erasure[] = "\b \b";
    struct buffer marked = {0};
    const char *found;

    while ((found = strstr(buffer_text(text), erasure)) != NULL) {
        const size_t before = (size_t)(found - buffer_text(text));

        buffer_add(&marked, buffer_text(text), before);
        buffer_add_text(&marked, mark);
        buffer_consume(text, before + strlen(erasure));
    }
    buffer_add(&marked, buffer_text(text), text->length);
    buffer_free(text);
    *text = marked;
}
