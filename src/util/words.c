#include "util/words.h"

#include <stdlib.h>
#include <string.h>

#include "util/alloc.h"
#include "util/buffer.h"

#define BLANKS " \t"

void words_add(struct words *words, char *word)
{
    words->all = xrealloc(words->all, words->count + 2, sizeof *words->all);
    words->all[words->count++] = word;
    words->all[words->count] = NULL;
}

/* Returns the quote that is left open, or 0. */
static char read_word(const char **text, struct buffer *word)
{
    char quote = '\0';

    for (char next; (next = **text) != '\0'; ++*text) {
        if (next == quote)
            quote = '\0';
        else if (quote == '\0' && (next == '"' || next == '\''))
            quote = next;
        else if (quote == '\0' && strchr(BLANKS, next) != NULL)
            break;
        else
            buffer_add_byte(word, (uint8_t)next);
    }
    return quote;
}

bool words_split(struct words *words, const char *text, struct error *error)
{
    struct buffer word = {0};
    char quote = '\0';

    while (*(text += strspn(text, BLANKS)) != '\0') {
        quote = read_word(&text, &word);
        words_add(words, xstrdup(buffer_text(&word)));
        buffer_clear(&word);
    }
    buffer_free(&word);
    return quote == '\0' || error_set(error, "a closing %c is missing", quote);
}

void words_add_list(struct words *words, const char *text)
{
    static const char dividers[] = ", \t";

    while (*(text += strspn(text, dividers)) != '\0') {
        const size_t length = strcspn(text, dividers);

        words_add(words, xmemdup(text, length));
        text += length;
    }
}

void words_free(struct words *words)
{
    for (size_t i = 0; i < words->count; i++)
        free(words->all[i]);
    free(words->all);
    *words = (struct words){0};
}

bool words_equal(const struct words *a, const struct words *b)
{
    bool equal = a->count == b->count;

    for (size_t i = 0; equal && i < a->count; i++)
        equal = strcmp(a->all[i], b->all[i]) == 0;
    return equal;
}
