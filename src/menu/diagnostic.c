#include "menu/diagnostic.h"

#include <stdlib.h>
#include <string.h>

#include "util/alloc.h"

struct diagnostic {
    struct router *router;
    diagnostic_compared *compared; /* NULL once nobody waits */
    void *context;
};

struct test_text diagnostic_text(const struct registry *registry,
                                 const struct session *session)
{
    struct error never;
    const struct line *line =
        registry_line(registry, session_status(session).line, &never);

    return test_text_for(&line_config(line)->settings);
}

bool diagnostic_message(const struct switchboard *board,
                        const struct registry *registry, const struct session *session,
                        enum routine routine, const char *data, struct buffer *text,
                        struct error *error)
{
    static const struct profile any_member = {.columns = 40, .capitals_only = true};
    const struct router *router = switchboard_router(board, session);
    const struct test_text test = diagnostic_text(registry, session);

    if (session_traffic(session) == TRAFFIC_BYTES)
        return error_set(error, "%s takes no text", session_config(session)->name);
    routine_message(routine, &test,
                    router != NULL ? router_profile(router) : &any_member, data, text);
    return true;
}

static void report(struct diagnostic *diagnostic, const struct comparison *result)
{
    diagnostic_compared *compared = diagnostic->compared;

    diagnostic->compared = NULL;
    if (compared != NULL)
        compared(diagnostic->context, result);
}

static void on_line(void *context, const char *text)
{
    struct diagnostic *diagnostic = context;
    struct router *router = diagnostic->router;
    const struct test_text test =
        diagnostic_text(router_registry(router), router_session(router));
    const struct comparison result = routine_compare(&test, text);

    router_say(router, "%s\n", result.words);
    report(diagnostic, &result);
    router_return(router);
}

static void on_attention(void *context)
{
    const struct diagnostic *diagnostic = context;

    router_say(diagnostic->router, "\ntest ended\n");
    router_return(diagnostic->router);
}

static void on_ended(void *context)
{
    report(context, NULL);
    free(context);
}

static bool can_answer(const struct router *router, const struct session *session,
                       struct error *error)
{
    const struct session_status status = session_status(session);

    if (session_traffic(session) == TRAFFIC_BYTES)
        return error_set(error, "%s takes no text", status.name);
    if (router == NULL)
        return error_set(error, "%s is a group, and cannot type", status.name);
    return strcmp(status.state, "up") == 0 ||
           error_set(error, "%s is %s", status.name, status.state);
}

struct diagnostic *diagnostic_compare(struct switchboard *board,
                                      struct session *session,
                                      diagnostic_compared *compared, void *context,
                                      struct error *error)
{
    static const struct dialogue dialogue = {on_line, on_attention, on_ended};
    struct router *router = switchboard_router(board, session);
    struct buffer text = {0};

    if (!can_answer(router, session, error) ||
        !diagnostic_message(board, router_registry(router), session, ROUTINE_COMPARE,
                            "", &text, error))
        return NULL;
    struct diagnostic *diagnostic = xcalloc(1, sizeof *diagnostic);

    *diagnostic = (struct diagnostic){router, compared, context};
    router_converse(router, &dialogue, diagnostic);
    router_say(router, "\n%s", buffer_text(&text));
    buffer_free(&text);
    return diagnostic;
}

void diagnostic_cancel(struct diagnostic *diagnostic)
{
    diagnostic->compared = NULL;
    on_attention(diagnostic);
}
