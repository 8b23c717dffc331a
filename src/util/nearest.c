#include "util/nearest.h"

#include <ctype.h>
#include <stdint.h>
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

void nearest_offer(struct nearest *nearest, const char *candidate)
{
    const size_t best = nearest->best != NULL ? nearest->distance : SIZE_MAX;

    if (best == 0)
        return;
    const size_t distance = edit_distance(nearest->word, candidate, best);

    if (distance < best) {
        nearest->best = candidate;
        nearest->distance = distance;
    }
}
