/* fepctl history and audit: what was said or done, and when. */
#include <pwd.h>
#include <stdlib.h>
#include <string.h>

#include "fepctl/command.h"
#include "fepctl/print.h"

static bool put_lines(const char *lines, json_t *request, struct error *error)
{
    char *end;

    if (lines == NULL)
        return true;
    const long long count = strtoll(lines, &end, 10);
    if (*end != '\0' || count < 1)
        return error_set(error, "-n takes a number of lines above 0, not \"%.64s\"",
                         lines);
    json_object_set_new(request, "lines", json_integer(count));
    return true;
}

static bool put_search(const char *text, json_t *request, struct error *error)
{
    return text == NULL ||
           json_object_set_new(request, "search", json_string(text)) == 0 ||
           error_set(error, "the text to search for is not valid UTF-8");
}

static bool put_period(const struct args *args, json_t *request, struct error *error)
{
    if (!args_put_time(args, OPTION_SINCE, request, error) ||
        !args_put_time(args, OPTION_UNTIL, request, error))
        return false;
    if (args->options[OPTION_FOLLOW] != NULL)
        json_object_set_new(request, "follow", json_true());
    if (args->options[OPTION_UNTIL] == NULL)
        return true;
    if (args->options[OPTION_FOLLOW] != NULL)
        return error_set(error, "--follow has no end, so it does not go with --until");
    return print_count(request, "since") < print_count(request, "until") ||
           error_set(error, "--since must be earlier than --until");
}

/* Serves audit too, which takes some of the same options. */
static enum outcome compose_history(const struct args *args, json_t *request,
                                    struct error *error)
{
    const bool understood = put_lines(args->options[OPTION_LINES], request, error) &&
                            put_search(args->options[OPTION_SEARCH], request, error) &&
                            put_period(args, request, error);

    return understood ? OUTCOME_DONE : OUTCOME_USAGE;
}

static void show_history(const struct args *args, const json_t *part)
{
    (void)args;
    print_traffic(print_stamp(part, "time").text, print_member(part, "direction"),
                  json_object_get(part, "text"));
}

/* The daemon records only a number, since looking up a name can block. */
static void add_who(struct buffer *text, const json_t *who)
{
    static const char prefix[] = "uid ";
    const char *words = json_string_value(who);
    const struct passwd *user = NULL;
    char *end = NULL;

    if (words != NULL && strncmp(words, prefix, strlen(prefix)) == 0)
        user = getpwuid((uid_t)strtoul(words + strlen(prefix), &end, 10));
    if (user != NULL && *end == '\0')
        buffer_printf(text, "%s (%s)", user->pw_name, words);
    else
        print_add_value(text, who);
}

static void show_event(const struct args *args, const json_t *part)
{
    const char *action = print_member(part, "action");
    const char *detail = print_member(part, "detail");
    struct buffer who = {0};

    (void)args;
    add_who(&who, json_object_get(part, "who"));
    print_line(stdout, "%s  %-21s  %-10s  %s", print_stamp(part, "time").text,
               buffer_text(&who), action != NULL ? action : "-",
               detail != NULL ? detail : "");
    buffer_free(&who);
}

const struct command history_command = {
    .name = "history",
    .synopsis = "STATION [-n N] [-f]",
    .summary = "show, search or follow a transcript",
    .least_words = 1,
    .most_words = 1,
    .options = {[OPTION_LINES] = true,
                [OPTION_FOLLOW] = true,
                [OPTION_SINCE] = true,
                [OPTION_UNTIL] = true,
                [OPTION_SEARCH] = true},
    .subject = "station",
    .compose = compose_history,
    .parts = "history",
    .show_part = show_history,
};

const struct command audit_command = {
    .name = "audit",
    .synopsis = "[-n N] [--since TIME]",
    .summary = "show logins, attaches and commands",
    .options = {[OPTION_LINES] = true, [OPTION_SINCE] = true},
    .compose = compose_history,
    .parts = "audit",
    .show_part = show_event,
};
