/*
 * Prints every word that a configuration file is checked against.
 *
 * To suggest a spelling, the reader offers each known section or key to
 * nearest_offer. This one takes the library's place, so a file with an unknown word
 * lists whatever could have stood there.
 */
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "config/config.h"
#include "util/nearest.h"

#define UNKNOWN "xyzzy"

void nearest_offer(struct nearest *nearest, const char *candidate)
{
    if (strcmp(nearest->word, UNKNOWN) == 0)
        puts(candidate);
    nearest->best = candidate;
    nearest->distance = SIZE_MAX;
}

const char *nearest_hint(struct nearest *nearest)
{
    return nearest->hint;
}

int main(int argc, char **argv)
{
    struct buffer mistakes = {0};

    if (argc != 2)
        return EXIT_FAILURE;

    const bool refused = config_load(argv[1], &mistakes) == NULL;
    buffer_free(&mistakes);
    return refused ? EXIT_SUCCESS : EXIT_FAILURE;
}
