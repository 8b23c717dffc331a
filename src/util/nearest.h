/* Finds the known word that a mistyped one most resembles. */
#ifndef UTIL_NEAREST_H
#define UTIL_NEAREST_H

#include <stdbool.h>
#include <stddef.h>
#include <strings.h>

/* Set `word`, offer each known word, and read `best`: NULL if none was close. */
struct nearest {
    const char *word;
    const char *best;
    size_t distance; /* in edits, ignoring case */
    char hint[104];
};

void nearest_offer(struct nearest *nearest, const char *candidate);
/* The end of a message: `; did you mean "BEST"?`, or nothing. */
const char *nearest_hint(struct nearest *nearest);

/* Offers the candidate, and says whether it is the word itself, ignoring case. */
static inline bool nearest_matches(struct nearest *nearest, const char *candidate)
{
    nearest_offer(nearest, candidate);
    return strcasecmp(nearest->word, candidate) == 0;
}

#endif
