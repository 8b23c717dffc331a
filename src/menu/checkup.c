#include "menu/checkup.h"

#include <stdlib.h>
#include <string.h>

#include "util/alloc.h"

struct checkup {
    struct jack *jack;
    checkup_compared *compared; /* NULL once nobody waits */
    void *context;
};

const char *checkup_code(const struct registry *registry, const struct session *session)
{
    struct error never;
    const struct line *line =
        registry_line(registry, session_status(session).line, &never);

    return line_config(line)->settings.code;
}

bool checkup_message(const struct switchboard *board, const struct registry *registry,
                     const struct session *session, enum routine routine,
                     const char *data, struct buffer *text, struct error *error)
{
    static const struct profile any_member = {.columns = 40, .capitals_only = true};
    const struct jack *jack = switchboard_jack(board, session);

    if (session_traffic(session) == TRAFFIC_BYTES)
        return error_set(error, "%s takes no text", session_config(session)->name);
    routine_message(routine, checkup_code(registry, session),
                    jack != NULL ? jack_profile(jack) : &any_member, data, text);
    return true;
}

static void report(struct checkup *checkup, const struct comparison *result)
{
    checkup_compared *compared = checkup->compared;

    checkup->compared = NULL;
    if (compared != NULL)
        compared(checkup->context, result);
}

static void on_line(void *context, const char *text)
{
    struct checkup *checkup = context;
    struct jack *jack = checkup->jack;
    const struct comparison result =
        routine_compare(checkup_code(jack_registry(jack), jack_session(jack)), text);

    jack_say(jack, "%s\n", result.words);
    report(checkup, &result);
    jack_return(jack);
}

static void on_attention(void *context)
{
    const struct checkup *checkup = context;

    jack_say(checkup->jack, "\ntest ended\n");
    jack_return(checkup->jack);
}

static void on_ended(void *context)
{
    report(context, NULL);
    free(context);
}

static bool can_answer(const struct jack *jack, const struct session *session,
                       struct error *error)
{
    const struct session_status status = session_status(session);

    if (jack == NULL)
        return error_set(error, "%s is a group, and cannot type", status.name);
    return strcmp(status.state, "up") == 0 ||
           error_set(error, "%s is %s", status.name, status.state);
}

struct checkup *checkup_compare(struct switchboard *board, struct session *session,
                                checkup_compared *compared, void *context,
                                struct error *error)
{
    static const struct dialogue dialogue = {on_line, on_attention, on_ended};
    struct jack *jack = switchboard_jack(board, session);
    struct buffer text = {0};

    if (!can_answer(jack, session, error) ||
        !checkup_message(board, jack_registry(jack), session, ROUTINE_COMPARE, "",
                         &text, error))
        return NULL;
    struct checkup *checkup = xcalloc(1, sizeof *checkup);

    *checkup = (struct checkup){jack, compared, context};
    jack_converse(jack, &dialogue, checkup);
    jack_say(jack, "\n%s", buffer_text(&text));
    buffer_free(&text);
    return checkup;
}

void checkup_cancel(struct checkup *checkup)
{
    checkup->compared = NULL;
    on_attention(checkup);
}
