#include "admin/commands.h"

#include <stdlib.h>

#include "admin/reply.h"
#include "store/reading.h"
#include "util/alloc.h"

enum {
    EVENT_LIMIT = 10000,
    EVENTS_PER_TURN = 64,
};

struct review {
    struct request *request;
    usec since;
    size_t most;
    json_t *events;
    size_t sent;
};

static usec send_some(struct request *request, void *state)
{
    struct review *review = state;
    const size_t count = json_array_size(review->events);
    const size_t end = LESSER(review->sent + EVENTS_PER_TURN, count);

    while (review->sent < end)
        request_send_part(request,
                          json_incref(json_array_get(review->events, review->sent++)));
    return end < count ? 0 : NEVER;
}

static void release(void *state)
{
    struct review *review = state;

    json_decref(review->events);
    free(review);
}

static json_t *describe(const struct audit_event *event)
{
    json_t *object = xcheck(json_pack("{sI}", "time", (json_int_t)event->time));

    reply_set_string(object, "who", event->who);
    reply_set_string(object, "action", event->action);
    reply_set_string(object, "detail", event->detail);
    return object;
}

static void events_read(void *context, const struct audit_event *events, size_t count,
                        const char *failure)
{
    static const struct feed feed = {.turn = send_some, .release = release};
    struct review *review = context;

    if (failure != NULL) {
        request_refuse(review->request, "cannot read the audit record: %s", failure);
        release(review);
        return;
    }
    review->events = json_array();
    for (size_t i = 0; i < count; i++)
        json_array_append_new(review->events, describe(&events[i]));
    request_feed(review->request, &feed, review);
}

/* Even after a failure, what was stored earlier is worth showing. */
static void synced(void *context, const char *failure)
{
    struct review *review = context;

    (void)failure;
    store_audit(journal_store(review->request->registry->journal), review->since,
                review->most, events_read, review);
}

void admin_audit(struct request *request)
{
    struct review *review = xcalloc(1, sizeof *review);
    struct error error;

    review->request = request;
    if (request_lines(request, EVENT_LIMIT, &review->most, &error) &&
        request_time(request, "since", &review->since, &error)) {
        journal_sync(request->registry->journal, synced, review);
    } else {
        request_refuse(request, "audit %s", error.text);
        release(review);
    }
}
