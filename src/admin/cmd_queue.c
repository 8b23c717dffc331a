/* queue and purge. A station that is no longer configured has queues only in the store.
 */
#include "admin/commands.h"

#include <stdlib.h>

#include "admin/reply.h"
#include "session/session.h"
#include "store/reading.h"
#include "util/alloc.h"
#include "util/utf8.h"

enum {
    ENTRY_LIMIT = 1000,  /* listed of each queue */
    EXCERPT_LIMIT = 200, /* characters shown of each entry */
};

struct visit {
    struct request *request;
    const char *name;
    char *owner;
    bool purging;
    enum direction direction; /* to purge */
    size_t purged;
};

static const char *origin_name(enum origin origin)
{
    static const char *const names[] = {
        [ORIGIN_TERMINAL] = "terminal", [ORIGIN_CLIENT] = "client",
        [ORIGIN_HOST] = "host",         [ORIGIN_MESSAGE] = "message",
        [ORIGIN_FORM] = "form",         [ORIGIN_FORM_REPLY] = "reply",
        [ORIGIN_SCREEN] = "host",       [ORIGIN_KEYS] = "terminal",
        [ORIGIN_RECORD] = "record",     [ORIGIN_LINE_FEED] = "terminal",
    };

    return (size_t)origin < COUNT(names) ? names[origin] : NULL;
}

static json_t *describe_entry(enum origin origin, const struct buffer *words)
{
    const char *text = buffer_text(words);
    json_t *entry = json_object();
    size_t length = 0;
    uint32_t unused;

    for (int i = 0; i < EXCERPT_LIMIT && length < words->length; i++)
        length += utf8_next(text + length, words->length - length, &unused);
    reply_set_string(entry, "origin", origin_name(origin));
    reply_set_count(entry, "characters", utf8_count(text, words->length));
    json_object_set_new(entry, "text", reply_bytes(text, length));
    json_object_set_new(entry, "cut", json_boolean(length < words->length));
    return entry;
}

/* What was typed key by key is one entry for each line. */
static bool runs_on(const struct message *message)
{
    const char last = message->text[message->length - 1];

    return message->next != NULL && message->next->origin == message->origin &&
           last != '\n' && last != '\r';
}

static json_t *describe_queue(const struct session *session, enum direction direction,
                              const struct queue *queue)
{
    json_t *entries = json_array();
    struct buffer words = {0};
    json_int_t unlisted = 0;

    for (const struct message *message = queue->head; message != NULL;
         message = message->next) {
        if (json_array_size(entries) == ENTRY_LIMIT) {
            unlisted += !runs_on(message);
            continue;
        }
        session_describe(session, direction, message, &words);
        if (!runs_on(message)) {
            json_array_append_new(entries, describe_entry(message->origin, &words));
            buffer_clear(&words);
        }
    }
    buffer_free(&words);
    return xcheck(json_pack("{so sI}", "entries", entries, "unlisted", unlisted));
}

/* Returns the request, for the caller to end. */
static struct request *finish(struct visit *visit)
{
    struct request *request = visit->request;

    free(visit->owner);
    free(visit);
    return request;
}

static void show(struct visit *visit, const struct session *session,
                 const struct queue *output, const struct queue *input)
{
    json_t *result = xcheck(json_pack(
        "{so sb so so}", "station", reply_string(visit->name), "configured",
        session != NULL, "output", describe_queue(session, DIRECTION_OUT, output),
        "input", describe_queue(session, DIRECTION_IN, input)));

    request_answer(finish(visit), result);
}

static void purge_stored(void *context, const char *failure)
{
    struct visit *visit = context;

    if (failure != NULL) {
        request_refuse(finish(visit),
                       "the purge is not stored, so a restart may undo it: %s",
                       failure);
        return;
    }
    json_t *result = json_object();
    reply_set_string(result, "station", visit->name);
    reply_set_string(result, "queue",
                     visit->direction == DIRECTION_IN ? "input" : "output");
    reply_set_count(result, "purged", visit->purged);
    request_answer(finish(visit), result);
}

static void visit_session(struct visit *visit, struct session *session)
{
    if (visit->purging) {
        visit->purged = session_purge(session, visit->direction);
        journal_sync(visit->request->registry->journal, purge_stored, visit);
    } else {
        show(visit, session, session_queue(session, DIRECTION_OUT),
             session_queue(session, DIRECTION_IN));
    }
}

static void purge_rows(struct visit *visit, const struct queue *queue)
{
    struct batch *batch = batch_new();

    for (const struct message *message = queue->head; message != NULL;
         message = message->next)
        visit->purged += utf8_count(message->text + message->confirmed,
                                    message->length - message->confirmed);
    batch_trim_queue(batch, visit->owner, visit->direction, INT64_MAX, 0);
    store_commit(journal_store(visit->request->registry->journal), batch, purge_stored,
                 visit);
}

static void queues_read(void *context, const struct queue queues[2],
                        const char *failure)
{
    struct visit *visit = context;
    struct error error;

    /* The daemon may be stopping, and its registry gone. */
    if (visit->request->conversation == NULL) {
        request_free(finish(visit));
        return;
    }
    /* A reload may have brought the station back meanwhile. */
    struct session *session =
        registry_session(visit->request->registry, visit->name, &error);
    if (session != NULL)
        visit_session(visit, session);
    else if (failure != NULL)
        request_refuse(finish(visit), "cannot read the queues: %s", failure);
    else if (queues[DIRECTION_IN].head == NULL && queues[DIRECTION_OUT].head == NULL)
        request_refuse(finish(visit), "%s", error.text);
    else if (visit->purging)
        purge_rows(visit, &queues[visit->direction]);
    else
        show(visit, NULL, &queues[DIRECTION_OUT], &queues[DIRECTION_IN]);
}

static void begin_visit(struct request *request, bool purging)
{
    const char *name = request_name(request, "station");
    struct error unused;

    if (name == NULL)
        return;
    const bool input = json_is_true(json_object_get(request->arguments, "input"));
    struct visit *visit = xcalloc(1, sizeof *visit);
    *visit = (struct visit){request, name, journal_owner("station", name), purging,
                            .direction = input ? DIRECTION_IN : DIRECTION_OUT};

    struct session *session = registry_session(request->registry, name, &unused);
    if (session != NULL)
        visit_session(visit, session);
    else
        store_queues(journal_store(request->registry->journal), visit->owner,
                     queues_read, visit);
}

void admin_queue(struct request *request)
{
    begin_visit(request, false);
}

void admin_purge(struct request *request)
{
    begin_visit(request, true);
}
