#include "util/nearest.h"

#include <ctype.h>
#include <stdint.h>
#include <stdio.h>
#include <string.h>

#include "util/macros.h"

enum {
    COMPARED = 48
};

static size_t fold(const char *word, char folded[COMPARED])
{
    const size_t length = strnlen(word, COMPARED);

    for (size_t i = 0; i < length; i++)
        folded[i] = (char)tolower((unsigned char)word[i]);
    return length;
}

/* Insertions, deletions, changes and swaps of neighbours each count as one edit.
 * Most words are far apart, so it stops counting at `enough`. */
static size_t edit_distance(const char *one, const char *other, size_t enough)
{
    char a[COMPARED];
    char b[COMPARED];
    const size_t rows = fold(one, a);
    const size_t columns = fold(other, b);
    uint8_t cost[COMPARED + 1][COMPARED + 1] = {{0}};

    if (GREATER(rows, columns) - LESSER(rows, columns) >= enough)
        return enough;
    for (size_t j = 0; j <= columns; j++)
        cost[0][j] = (uint8_t)j;
    for (size_t i = 1; i <= rows; i++) {
        cost[i][0] = (uint8_t)i;
        for (size_t j = 1; j <= columns; j++) {
            int least = cost[i - 1][j - 1] + (a[i - 1] != b[j - 1]);

            least = LESSER(least, cost[i - 1][j] + 1);
            least = LESSER(least, cost[i][j - 1] + 1);
            if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
                least = LESSER(least, cost[i - 2][j - 2] + 1);
            cost[i][j] = (uint8_t)least;
        }
    }
    return LESSER((size_t)cost[rows][columns], enough);
}

/* A slip leaves most of a word as it was. */
static size_t most_slips(const char *one, const char *other)
{
    const size_t length = GREATER(strlen(one), strlen(other));

    return length < 3 ? 0 : length < 7 ? 1 : length < 12 ? 2 : 3;
}

static bool abbreviates(const char *word, const char *candidate)
{
    return strlen(word) >= 3 && strncasecmp(word, candidate, strlen(word)) == 0;
}

void nearest_offer(struct nearest *nearest, const char *candidate)
{
    size_t best = nearest->best != NULL ? nearest->distance : SIZE_MAX;

    if (best == 0)
        return;
    if (!abbreviates(nearest->word, candidate))
        best = LESSER(best, most_slips(nearest->word, candidate) + 1);
    const size_t distance = edit_distance(nearest->word, candidate, best);

    if (distance < best) {
        nearest->best = candidate;
        nearest->distance = distance;
    }
}

const char *nearest_hint(struct nearest *nearest)
{
    if (nearest->best == NULL)
        return "";
    snprintf(nearest->hint, sizeof nearest->hint, "; did you mean \"%.80s\"?",
             nearest->best);
    return nearest->hint;
}
