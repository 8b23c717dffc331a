#include "admin/commands.h"

#include <stdlib.h>

#include "admin/reply.h"
#include "io/loop.h"
#include "text/form.h"
#include "util/alloc.h"

struct asking {
    struct form_request form;
    struct request *request;
    struct timer *timer;
};

/* Returns the request, for the caller to end. */
static struct request *finish(struct asking *asking)
{
    struct request *request = asking->request;

    session_stop_asking(&asking->form);
    timer_free(asking->timer);
    free(asking);
    return request;
}

static void answered(void *context, const char *lines, size_t length)
{
    struct request *request = finish(context);
    const char *end = lines + length;
    json_t *fields = json_object();
    json_t *result = json_object();

    for (struct form_answer answer; form_next_answer(&lines, end, &answer);)
        json_object_setn_new(fields, answer.name, answer.name_length,
                             reply_bytes(answer.value, answer.value_length));
    json_object_set(result, "station", json_object_get(request->arguments, "station"));
    json_object_set_new(result, "fields", fields);
    request_answer(request, result);
}

static void failed(void *context, const char *cause)
{
    request_refuse(finish(context), "%s", cause);
}

static void abandon(void *context)
{
    request_free(finish(context));
}

static void time_out(void *context)
{
    struct asking *asking = context;
    const char *waiting = session_status(asking->form.session).waiting;

    if (session_withdraw(&asking->form))
        request_refuse(finish(asking), "no reply in time: the form is withdrawn");
    else
        request_refuse(finish(asking), "the form was not delivered in time: %s",
                       waiting != NULL ? waiting : "it was waiting its turn");
}

void admin_form(struct request *request)
{
    struct session *session = request_session(request);
    struct error error;
    usec timeout = NEVER;

    if (session == NULL)
        return;
    const json_t *text = json_object_get(request->arguments, "text");
    const char *file = json_string_value(json_object_get(request->arguments, "file"));
    struct asking *asking = xcalloc(1, sizeof *asking);

    asking->form = (struct form_request){answered, failed, .context = asking};
    asking->request = request;
    asking->timer = timer_new(time_out, asking);
    request->abandon = abandon;
    request->context = asking;
    if (!json_is_string(text))
        failed(asking, "the request has no \"text\"");
    else if (request_timeout(request, &timeout, &error) &&
             session_ask(session, &asking->form, file != NULL ? file : "form",
                         json_string_value(text), json_string_length(text), &error))
        timer_after(asking->timer, timeout);
    else
        failed(asking, error.text);
}
