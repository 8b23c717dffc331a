/* fepctl diagnose. */
#include "fepctl/command.h"
#include "fepctl/print.h"
#include "menu/routine.h"

enum {
    FIRST_TEXT_WORD = 2
};

static bool check_usage(const struct args *args, struct error *error)
{
    const bool has_text = args->word_count > FIRST_TEXT_WORD;
    enum routine routine;

    if (!routine_find(args->words[1], &routine, error))
        return false;
    if (has_text != (routine == ROUTINE_SWITCH))
        return error_set(error, has_text ? "only switch takes a text"
                                         : "switch needs a text to send");
    return routine == ROUTINE_COMPARE || args->options[OPTION_TIMEOUT] == NULL ||
           error_set(error, "only compare waits, and takes --timeout");
}

static bool put_text(const struct args *args, json_t *request, struct error *error)
{
    struct buffer text = {0};

    for (int i = FIRST_TEXT_WORD; i < args->word_count; i++)
        buffer_printf(&text, "%s%s", i > FIRST_TEXT_WORD ? " " : "", args->words[i]);
    json_t *value = json_string(buffer_text(&text));

    buffer_free(&text);
    return json_object_set_new(request, "text", value) == 0 ||
           error_set(error, "the text is not valid UTF-8");
}

static enum outcome compose(const struct args *args, json_t *request,
                            struct error *error)
{
    if (!check_usage(args, error) || !put_text(args, request, error) ||
        !args_put_duration(args, OPTION_TIMEOUT, 365 * DAY, request, error))
        return OUTCOME_USAGE;
    return args_put_word(args, 1, request, "routine", error);
}

static void show_result(const struct args *args, const json_t *result)
{
    const char *verdict = print_member(result, "verdict");

    if (verdict != NULL)
        print_line(stdout, "%s: %s", args->words[0], verdict);
}

static bool conclude(const struct args *args, const json_t *result, struct error *error)
{
    return result != NULL &&
           (!json_is_false(json_object_get(result, "passed")) ||
            error_set(error, "station %s failed the test", args->words[0]));
}

const struct command diagnose_command = {
    .name = "diagnose",
    .synopsis = "STATION ROUTINE",
    .summary = "run morning, compare, switch TEXT or confirm",
    .least_words = 2,
    .most_words = ANY_WORDS,
    .options = {[OPTION_TIMEOUT] = true},
    .subject = "station",
    .compose = compose,
    .show_result = show_result,
    .conclude = conclude,
};
