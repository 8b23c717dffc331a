/* Finds the known word that a mistyped one most resembles. */
#ifndef UTIL_NEAREST_H
#define UTIL_NEAREST_H

#include <stddef.h>

/* Set `word`, offer each known word, and read `best`: NULL if none was offered. */
struct nearest {
    const char *word;
    const char *best;
    size_t distance; /* in edits, ignoring case */
};

void nearest_offer(struct nearest *nearest, const char *candidate);

#endif
