/* libFuzzer's way in. FUZZ_TARGET names the target; without it, they are listed. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "fuzz/targets.h"

int LLVMFuzzerInitialize(int *argc, char ***argv);
int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t length);

static struct target chosen;

int LLVMFuzzerInitialize(int *argc, char ***argv)
{
    const char *name = getenv("FUZZ_TARGET");

    (void)argc;
    (void)argv;
    for (size_t i = 0; target_at(i, &chosen); i++) {
        if (name == NULL)
            puts(chosen.name);
        else if (strcmp(name, chosen.name) == 0)
            return 0;
    }
    if (name != NULL)
        fprintf(stderr, "fuzz: there is no target \"%s\"\n", name);
    exit(name != NULL ? EXIT_FAILURE : EXIT_SUCCESS);
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t length)
{
    target_run(&chosen, bytes, length);
    return 0;
}
