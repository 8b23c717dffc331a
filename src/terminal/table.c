#include "terminal/table.h"

#include <assert.h>
#include <string.h>

#include "terminal/families.h"

#define DISCIPLINES(disciplines, simulators, aliases) disciplines,

const struct discipline *discipline_at(size_t place)
{
    static const struct discipline *const *const lists[] = {FAMILIES(DISCIPLINES)};

    for (size_t i = 0; i < COUNT(lists); i++)
        for (const struct discipline *const *row = lists[i]; *row != NULL; row++)
            if (place-- == 0)
                return *row;
    return NULL;
}

/* Chooses among the procedures of `terminal` or, if that is NULL, among terminals. */
static const struct discipline *choose(const char *terminal, const char *value,
                                       struct error *error)
{
    const struct discipline *row, *rows[CHOICE_LIMIT];
    const char *names[CHOICE_LIMIT + 1] = {0};
    size_t count = 0;
    int place;

    for (size_t i = 0; (row = discipline_at(i)) != NULL; i++) {
        const char *name = terminal != NULL ? row->procedure : row->terminal;

        if ((terminal != NULL && strcmp(row->terminal, terminal) != 0) ||
            (count > 0 && strcmp(names[count - 1], name) == 0))
            continue;
        assert(count < CHOICE_LIMIT);
        names[count] = name;
        rows[count++] = row;
    }
    const char *key = terminal != NULL ? "procedure" : "terminal";

    return setting_choose(key, value, names, &place, error) ? rows[place] : NULL;
}

const struct discipline *discipline_find(const char *terminal, const char *procedure,
                                         struct error *error)
{
    const struct discipline *usual = choose(NULL, terminal, error);

    if (usual == NULL || procedure == NULL)
        return usual;
    if (usual->procedure == NULL) {
        error_set(error, "a %s has no choice of procedure", usual->terminal);
        return NULL;
    }
    const struct discipline *chosen = choose(usual->terminal, procedure, error);

    if (chosen == NULL)
        error_set(error, "on a %s, %s", usual->terminal, error->text);
    return chosen;
}
