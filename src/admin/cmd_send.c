#include "admin/commands.h"

#include "admin/reply.h"
#include "util/utf8.h"

static void stored(void *context, const char *failure)
{
    struct request *request = context;

    if (failure != NULL) {
        request_refuse(request, "the message was not stored, and will not be sent: %s",
                       failure);
        return;
    }
    const json_t *text = json_object_get(request->arguments, "text");
    json_t *result = json_object();

    json_object_set(result, "station", json_object_get(request->arguments, "station"));
    reply_set_count(result, "stored",
                    utf8_count(json_string_value(text), json_string_length(text)));
    request_answer(request, result);
}

void admin_send(struct request *request)
{
    struct session *session = request_session(request);
    struct error error;

    if (session == NULL)
        return;
    const json_t *text = json_object_get(request->arguments, "text");
    if (json_string_length(text) == 0)
        request_refuse(request, "the request has no \"text\"");
    else if (!session_send(session, json_string_value(text), json_string_length(text),
                           stored, request, &error))
        request_refuse(request, "%s", error.text);
}
