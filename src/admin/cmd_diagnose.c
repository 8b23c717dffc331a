#include "admin/commands.h"

#include <stdlib.h>

#include "admin/reply.h"
#include "io/loop.h"
#include "menu/diagnostic.h"
#include "util/alloc.h"

struct comparing {
    struct request *request;
    struct diagnostic *diagnostic;
    struct timer *timer;
    const char *stored_line;
};

static json_t *new_result(const struct request *request)
{
    json_t *result = json_object();

    json_object_set(result, "station", json_object_get(request->arguments, "station"));
    json_object_set(result, "routine", json_object_get(request->arguments, "routine"));
    return result;
}

/* Returns the request, for the caller to end. */
static struct request *finish(struct comparing *comparing)
{
    struct request *request = comparing->request;

    timer_free(comparing->timer);
    free(comparing);
    return request;
}

static void compared(void *context, const struct comparison *comparison)
{
    struct comparing *comparing = context;

    if (comparison == NULL) {
        request_refuse(finish(comparing), "the test was broken off before an answer");
        return;
    }
    json_t *result = new_result(comparing->request);

    json_object_set_new(result, "passed", json_boolean(comparison->column == 0));
    reply_set_string(result, "wanted", comparing->stored_line);
    reply_set_string(result, "verdict", comparison->words);
    if (comparison->column > 0)
        reply_set_count(result, "column", comparison->column);
    request_answer(finish(comparing), result);
}

static struct request *cancel(struct comparing *comparing)
{
    diagnostic_cancel(comparing->diagnostic);
    return finish(comparing);
}

static void abandon(void *context)
{
    request_free(cancel(context));
}

static void time_out(void *context)
{
    request_refuse(cancel(context), "no answer in time: the test is ended");
}

static void compare(struct request *request, struct session *session)
{
    struct comparing *comparing = xcalloc(1, sizeof *comparing);
    struct error error;
    usec timeout = NEVER;

    comparing->request = request;
    comparing->timer = timer_new(time_out, comparing);
    comparing->stored_line = diagnostic_text(request->registry, session).line;
    if (request_timeout(request, &timeout, &error))
        comparing->diagnostic =
            diagnostic_compare(request->board, session, compared, comparing, &error);
    if (comparing->diagnostic == NULL) {
        request_refuse(finish(comparing), "%s", error.text);
        return;
    }
    request->abandon = abandon;
    request->context = comparing;
    timer_after(comparing->timer, timeout);
}

static void stored(void *context, const char *failure)
{
    struct request *request = context;

    if (failure != NULL)
        request_refuse(request, "the test was not stored, and will not be sent: %s",
                       failure);
    else
        request_answer(request, new_result(request));
}

static void print(struct request *request, struct session *session,
                  enum routine routine)
{
    const char *data = json_string_value(json_object_get(request->arguments, "text"));
    struct buffer text = {0};
    struct error error;

    /* After a prompt, the first row would not stand above its copy. */
    buffer_add_byte(&text, '\n');
    if (routine == ROUTINE_SWITCH && data == NULL)
        request_refuse(request, "the request has no \"text\"");
    else if (!diagnostic_message(request->board, request->registry, session, routine,
                                 data, &text, &error) ||
             !session_send(session, buffer_text(&text), text.length, stored, request,
                           &error))
        request_refuse(request, "%s", error.text);
    buffer_free(&text);
}

void admin_diagnose(struct request *request)
{
    struct session *session = request_session(request);
    const char *name = session != NULL ? request_name(request, "routine") : NULL;
    enum routine routine;
    struct error error;

    if (name == NULL)
        return;
    if (!routine_find(name, &routine, &error))
        request_refuse(request, "%s", error.text);
    else if (routine == ROUTINE_COMPARE)
        compare(request, session);
    else
        print(request, session, routine);
}
