#include "fepctl/diagnose.h"

#include "fepctl/call.h"
#include "fepctl/print.h"
#include "menu/routine.h"

enum {
    FIRST_TEXT_WORD = 2
};

static bool check_usage(const struct call *call, struct error *error)
{
    const bool has_text = call->word_count > FIRST_TEXT_WORD;
    enum routine routine;

    if (!routine_find(call->words[1], &routine, error))
        return false;
    if (has_text != (routine == ROUTINE_SWITCH))
        return error_set(error, has_text ? "only switch takes a text"
                                         : "switch needs a text to send");
    return routine == ROUTINE_COMPARE || call->options[OPTION_TIMEOUT] == NULL ||
           error_set(error, "only compare waits, and takes --timeout");
}

static bool put_text(const struct call *call, json_t *request, struct error *error)
{
    struct buffer text = {0};

    for (int i = FIRST_TEXT_WORD; i < call->word_count; i++)
        buffer_printf(&text, "%s%s", i > FIRST_TEXT_WORD ? " " : "", call->words[i]);
    json_t *value = json_string(buffer_text(&text));

    buffer_free(&text);
    return json_object_set_new(request, "text", value) == 0 ||
           error_set(error, "the text is not valid UTF-8");
}

enum outcome diagnose_compose(const struct call *call, json_t *request,
                              struct error *error)
{
    if (!check_usage(call, error) || !put_text(call, request, error) ||
        !call_put_duration(call, OPTION_TIMEOUT, 365 * DAY, request, error))
        return OUTCOME_USAGE;
    return call_put_word(call, 1, request, "routine", error);
}

void diagnose_show(const struct call *call, const json_t *result)
{
    const char *verdict = print_member(result, "verdict");

    if (verdict != NULL)
        print_line(stdout, "%s: %s", call->words[0], verdict);
}

bool diagnose_conclude(const struct call *call, const json_t *result,
                       struct error *error)
{
    return result != NULL &&
           (!json_is_false(json_object_get(result, "passed")) ||
            error_set(error, "station %s failed the test", call->words[0]));
}
