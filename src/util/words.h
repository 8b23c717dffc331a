/* A command line split into words, with no shell. */
#ifndef UTIL_WORDS_H
#define UTIL_WORDS_H

#include <stddef.h>

#include "util/error.h"

/* Zeroed, it is empty. Once it has any, `all` ends with NULL, as execve wants. */
struct words {
    char **all;
    size_t count;
};

/* Takes over the word. */
void words_add(struct words *words, char *word);
/* Blanks divide words, except within '...' or "...". Nothing else is special. */
bool words_split(struct words *words, const char *text, struct error *error);
/* Adds the items of a list, which commas or blanks divide. */
void words_add_list(struct words *words, const char *text);
bool words_equal(const struct words *a, const struct words *b);
void words_free(struct words *words);

#endif
