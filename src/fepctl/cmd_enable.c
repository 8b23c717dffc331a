/* fepctl enable and disable. */
#include <string.h>

#include "fepctl/command.h"
#include "fepctl/print.h"

static const char *const kinds[] = {"line", "station"};

static enum outcome compose(const struct args *args, json_t *request,
                            struct error *error)
{
    if (args->word_count == 1)
        return args_put_word(args, 0, request, "name", error);
    for (size_t i = 0; i < COUNT(kinds); i++)
        if (strcasecmp(args->words[0], kinds[i]) == 0)
            return args_put_word(args, 1, request, kinds[i], error);
    error_set(error, "%s takes one name, which may follow \"line\" or \"station\"",
              args->command->name);
    return OUTCOME_USAGE;
}

static void show_result(const struct args *args, const json_t *result)
{
    const bool enabled = json_is_true(json_object_get(result, "enabled"));

    (void)args;
    for (size_t i = 0; i < COUNT(kinds); i++) {
        const char *name = print_member(result, kinds[i]);

        if (name != NULL)
            print_line(stdout, "%s %s is %s", kinds[i], name,
                       enabled ? "enabled" : "disabled");
    }
}

const struct command enable_command = {
    .name = "enable",
    .synopsis = "[line|station] NAME",
    .summary = "put a line or station back in service",
    .least_words = 1,
    .most_words = 2,
    .compose = compose,
    .show_result = show_result,
};

const struct command disable_command = {
    .name = "disable",
    .synopsis = "[line|station] NAME",
    .summary = "take it out of service, even across restarts",
    .least_words = 1,
    .most_words = 2,
    .compose = compose,
    .show_result = show_result,
};
