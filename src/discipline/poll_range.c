#include "discipline/poll_range.h"

#include <stdlib.h>
#include <string.h>

#include "util/alloc.h"

struct poll_span {
    char first[ADDRESS_SIZE];
    char last[ADDRESS_SIZE];
};

static int compare(const struct poll_range *range, const char *a, const char *b)
{
    return range->part->compare != NULL ? range->part->compare(a, b) : strcmp(a, b);
}

static bool add_span(struct poll_range *range, const struct discipline *discipline,
                     char *text, struct error *error)
{
    struct poll_span span;
    const char *last = text;

    /* A hyphen may be part of an address. */
    if (!discipline->parse_address(text, span.first, error) && strlen(text) > 2) {
        char *hyphen =
            text[strlen(text) / 2] == '-' ? &text[strlen(text) / 2] : strchr(text, '-');

        if (hyphen != NULL) {
            *hyphen = '\0';
            last = hyphen + 1;
        }
    }
    if (!discipline->parse_address(text, span.first, error) ||
        !discipline->parse_address(last, span.last, error))
        return false;
    if (compare(range, span.first, span.last) > 0)
        return error_set(error, "%s comes after %s", span.first, span.last);
    range->spans = xrealloc(range->spans, range->count + 1, sizeof span);
    range->spans[range->count++] = span;
    return true;
}

bool poll_range_init(struct poll_range *range, const struct discipline *discipline,
                     const char *text, struct error *error)
{
    *range = (struct poll_range){.part = discipline->poll_part};
    if (text == NULL)
        return true;

    char *copy = xstrdup(text);
    bool good = true;

    for (char *item = copy, *comma; good && item != NULL; item = comma) {
        comma = strchr(item, ',');
        if (comma != NULL)
            *comma++ = '\0';
        good = add_span(range, discipline, item, error);
    }
    free(copy);
    return good;
}

void poll_range_free(struct poll_range *range)
{
    free(range->spans);
}

static bool holds(const struct poll_range *range, const char *address)
{
    for (size_t i = 0; i < range->count; i++)
        if (compare(range, range->spans[i].first, address) <= 0 &&
            compare(range, address, range->spans[i].last) <= 0)
            return true;
    return false;
}

bool poll_range_holds(const struct poll_range *range, const struct poll_target *target)
{
    const struct poll_part *part = range->part;
    char address[ADDRESS_SIZE];

    if (range->count == 0)
        return true;
    if (!target->is_unit)
        return holds(range, target->address);
    for (size_t i = 0;
         part->member != NULL && part->member(target->address, i, address); i++)
        if (holds(range, address))
            return true;
    return false;
}
