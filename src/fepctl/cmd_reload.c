/* fepctl reload. */
#include "fepctl/command.h"
#include "fepctl/print.h"

static void show_names(const char *kind, const char *fate, const json_t *names)
{
    struct buffer text = {0};

    for (size_t i = 0; i < json_array_size(names); i++) {
        buffer_add_text(&text, i > 0 ? ", " : "");
        print_add_value(&text, json_array_get(names, i));
    }
    if (text.length > 0)
        print_line(stdout, "%s %s: %s", kind, fate, buffer_text(&text));
    buffer_free(&text);
}

static void show_lines(FILE *file, const json_t *lines)
{
    for (size_t i = 0; i < json_array_size(lines); i++)
        if (json_is_string(json_array_get(lines, i)))
            print_line(file, "%s", json_string_value(json_array_get(lines, i)));
}

static void show_result(const struct args *args, const json_t *result)
{
    static const char *const kinds[] = {"lines", "stations", "hosts"};
    static const char *const fates[] = {"added", "changed", "removed", "kept"};
    const json_t *mistakes = json_object_get(result, "mistakes");

    (void)args;
    show_lines(stderr, mistakes);
    if (mistakes == NULL)
        print_line(stdout, "reloaded");
    for (size_t i = 0; i < COUNT(kinds); i++)
        for (size_t j = 0; j < COUNT(fates); j++)
            show_names(kinds[i], fates[j],
                       json_object_get(json_object_get(result, kinds[i]), fates[j]));
    show_lines(stdout, json_object_get(result, "left_behind"));
}

static bool conclude(const struct args *args, const json_t *result, struct error *error)
{
    (void)args;
    if (result == NULL)
        return false;
    return json_is_true(json_object_get(result, "reloaded")) ||
           error_set(error, "not reloaded: the old configuration stays in force");
}

const struct command reload_command = {
    .name = "reload",
    .synopsis = "",
    .summary = "put the configuration file in force afresh",
    .show_result = show_result,
    .conclude = conclude,
};
