/*
 * libFuzzer's way in. FUZZ_TARGET names the target; without it, they are listed.
 * FUZZ_SECONDS ends the run by processor time, so a busy machine does not cut it short.
 */
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#include "fuzz/targets.h"

int LLVMFuzzerInitialize(int *argc, char ***argv);
int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t length);

static struct target chosen;
static long seconds;

int LLVMFuzzerInitialize(int *argc, char ***argv)
{
    const char *name = getenv("FUZZ_TARGET");
    const char *limit = getenv("FUZZ_SECONDS");

    (void)argc;
    (void)argv;
    seconds = limit != NULL ? strtol(limit, NULL, 10) : 0;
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
    if (seconds > 0 && clock() / CLOCKS_PER_SEC >= seconds)
        raise(SIGUSR1); /* libFuzzer then reports, and exits 0 */
    return 0;
}
