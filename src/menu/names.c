#include "menu/names.h"

#include <ctype.h>
#include <string.h>
#include <strings.h>

#include "util/alloc.h"

#define BLANKS " \t"

struct word names_next_word(const char **line)
{
    const char *start = *line + strspn(*line, BLANKS);
    const size_t length = strcspn(start, BLANKS);

    *line = start + length + strspn(start + length, BLANKS);
    return (struct word){start, length};
}

/* Five-bit keyboards have no underscore. */
static int fold(char sign)
{
    return sign == '_' || sign == '.' ? '-' : tolower((unsigned char)sign);
}

enum fit names_fit(struct word word, const char *name)
{
    for (size_t i = 0; i < word.length; i++)
        if (fold(word.text[i]) != fold(name[i]))
            return FIT_NONE;
    if (name[word.length] != '\0')
        return word.length > 0 ? FIT_PREFIX : FIT_NONE;
    return strncasecmp(word.text, name, word.length) == 0 ? FIT_EXACT
                                                          : FIT_BUT_FOR_SIGNS;
}

bool names_offer(struct search *search, const char *name, enum fit least)
{
    const enum fit fit = names_fit(search->word, name);

    if (fit < least || fit < search->fit)
        return false;
    search->rival = fit == search->fit ? search->name : NULL;
    search->fit = fit;
    search->name = name;
    return true;
}

struct search names_search(struct word word, const struct name_list *list)
{
    struct search search = {.word = word};

    for (size_t i = 0; i < list->count; i++)
        names_offer(&search, list->names[i], FIT_PREFIX);
    return search;
}

/* The word is never repeated: it may be a password, typed at the wrong moment. */
bool names_settle(const struct search *search, const char *unknown, struct error *error)
{
    if (search->name == NULL)
        return error_set(error, "%s", unknown);
    return search->rival == NULL ||
           error_set(error, "%s or %s?", search->rival, search->name);
}

void name_list_add(struct name_list *list, const char *name)
{
    list->names = xrealloc(list->names, list->count + 1, sizeof *list->names);
    list->names[list->count++] = name;
}
