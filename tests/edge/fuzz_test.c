/* Feeds each fuzz target its kept inputs, and a few scripts made by chance. */
#include <glob.h>
#include <stdio.h>

#include "fuzz/targets.h"
#include "support/test.h"

static size_t count_targets(void)
{
    struct target target;
    size_t count = 0;

    while (target_at(count, &target))
        count++;
    return count;
}

/* Keeps the target's inputs in `found`; a name of * stands for every target. */
static size_t find_inputs(const char *name, glob_t *found)
{
    struct buffer pattern = {0};

    buffer_printf(&pattern, SRCDIR "/tests/fuzz/inputs/%s/*", name);
    const int failure = glob(buffer_text(&pattern), 0, NULL, found);
    buffer_free(&pattern);
    return failure == 0 ? found->gl_pathc : 0;
}

static void replay(const struct target *target, const char *path)
{
    static uint8_t bytes[64 * 1024];
    FILE *file = fopen(path, "rb");

    ck_assert_msg(file != NULL, "cannot open %s", path);
    const size_t length = fread(bytes, 1, sizeof bytes, file);
    ck_assert(feof(file));
    fclose(file);
    fprintf(stderr, "replaying %s\n", path);
    target_run(target, bytes, length);
}

TEST_EACH(kept_inputs_do_no_harm, count_targets())
{
    struct target target;
    glob_t found = {0};

    ck_assert(target_at((size_t)_i, &target));
    const size_t count = find_inputs(target.name, &found);
    for (size_t i = 0; i < count; i++)
        replay(&target, found.gl_pathv[i]);
    globfree(&found);
}

TEST(every_kept_input_has_a_target)
{
    struct target target;
    glob_t found = {0};
    size_t claimed = 0;

    for (size_t i = 0; target_at(i, &target); i++) {
        claimed += find_inputs(target.name, &found);
        globfree(&found);
    }
    ck_assert_uint_gt(claimed, 0);
    ck_assert_uint_eq(claimed, find_inputs("*", &found));
    globfree(&found);
}

TEST_EACH(random_scripts_do_no_harm, count_targets())
{
    struct target target;
    uint64_t seed = (uint64_t)_i;
    uint8_t bytes[2048];

    ck_assert(target_at((size_t)_i, &target));
    for (int round = 0; round < 4; round++) {
        for (size_t i = 0; i < sizeof bytes; i++)
            bytes[i] = (uint8_t)random_below(&seed, round % 2 == 0 ? 256 : 32);
        target_run(&target, bytes, sizeof bytes);
    }
}
