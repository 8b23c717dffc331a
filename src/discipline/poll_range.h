/* The addresses that a user has asked for: A-F, or 1A,2A-2Z. */
#ifndef DISCIPLINE_POLL_RANGE_H
#define DISCIPLINE_POLL_RANGE_H

#include "discipline/poll_part.h"

/* With no spans, it holds every address. */
struct poll_range {
    const struct poll_part *part;
    struct poll_span *spans;
    size_t count;
};

/* `text` may be NULL. Free it even if this fails. */
bool poll_range_init(struct poll_range *range, const struct discipline *discipline,
                     const char *text, struct error *error);
void poll_range_free(struct poll_range *range);
/* It holds a unit if it holds any of its stations. */
bool poll_range_holds(const struct poll_range *range, const struct poll_target *target);

#endif
