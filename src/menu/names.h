/* Which name a word stands for: it may be cut short, and in either case. Pure. */
#ifndef MENU_NAMES_H
#define MENU_NAMES_H

#include <stddef.h>

#include "util/error.h"

struct name_list {
    const char **names;
    size_t count;
};

struct word {
    const char *text;
    size_t length;
};

/* How well a word fits a name, from worst to best. */
enum fit {
    FIT_NONE,
    FIT_PREFIX,
    FIT_BUT_FOR_SIGNS,
    FIT_EXACT,
};

/* Finds the names that a word fits best. It starts with the word alone. */
struct search {
    struct word word;
    enum fit fit;
    const char *name;
    const char *rival; /* one that fits as well, or NULL */
};

void name_list_add(struct name_list *list, const char *name);

/* Moves `line` past the word, and the blanks after it. */
struct word names_next_word(const char **line);
enum fit names_fit(struct word word, const char *name);
/* True if the name is now the search's. */
bool names_offer(struct search *search, const char *name, enum fit least);
struct search names_search(struct word word, const struct name_list *list);
/* Whether just one name was found. `unknown` is the error if there was none. */
bool names_settle(const struct search *search, const char *unknown,
                  struct error *error);

#endif
