/* fepctl queue and purge. */
#include "fepctl/command.h"
#include "fepctl/print.h"

static void show_entry(const json_t *entry)
{
    const char *origin = print_member(entry, "origin");
    struct buffer text = {0};

    print_add_value(&text, json_object_get(entry, "text"));
    print_line(stdout, "  %-8s %7lld  %s%s", origin != NULL ? origin : "-",
               print_count(entry, "characters"), buffer_text(&text),
               json_is_true(json_object_get(entry, "cut")) ? "..." : "");
    buffer_free(&text);
}

static void show_queue(const char *title, const json_t *queue)
{
    const json_t *entries = json_object_get(queue, "entries");

    printf("%s:%s\n", title, json_array_size(entries) == 0 ? " none" : "");
    for (size_t i = 0; i < json_array_size(entries); i++)
        show_entry(json_array_get(entries, i));
    if (print_count(queue, "unlisted") > 0)
        printf("  and %lld more\n", print_count(queue, "unlisted"));
}

static void show_queues(const struct args *args, const json_t *result)
{
    if (json_is_false(json_object_get(result, "configured")))
        print_line(stdout, "%s is no longer configured.", args->words[0]);
    show_queue("Output not yet delivered", json_object_get(result, "output"));
    show_queue("Input that nobody has read", json_object_get(result, "input"));
}

static enum outcome compose_purge(const struct args *args, json_t *request,
                                  struct error *error)
{
    (void)error;
    json_object_set_new(request, "input",
                        json_boolean(args->options[OPTION_INPUT] != NULL));
    return OUTCOME_DONE;
}

static void show_purged(const struct args *args, const json_t *result)
{
    const long long purged = print_count(result, "purged");

    print_line(stdout, "Purged %lld character%s of %s's %s.", purged,
               purged == 1 ? "" : "s", args->words[0],
               args->options[OPTION_INPUT] != NULL ? "input" : "output");
}

const struct command queue_command = {
    .name = "queue",
    .synopsis = "STATION",
    .summary = "show undelivered output and unread input",
    .least_words = 1,
    .most_words = 1,
    .subject = "station",
    .show_result = show_queues,
};

const struct command purge_command = {
    .name = "purge",
    .synopsis = "STATION [--input]",
    .summary = "discard the output, or the input",
    .least_words = 1,
    .most_words = 1,
    .options = {[OPTION_INPUT] = true},
    .subject = "station",
    .compose = compose_purge,
    .show_result = show_purged,
};
