/* A follower reads on in the store from where it stopped, so it has no gap and no
 * repeat, and does not care what becomes of the session. */
#include "admin/commands.h"

#include <stdlib.h>

#include "admin/reply.h"
#include "store/reading.h"
#include "util/alloc.h"

#define FOLLOW_INTERVAL (100 * MILLISECOND)

enum {
    LINE_LIMIT = 100000,
    LINES_PER_TURN = 64,
};

struct listing {
    struct request *request; /* NULL once its feed has been released */
    struct store *store;
    char *owner;
    struct history_query query;
    struct history history;
    size_t sent;
    bool reading;
    char *failure;
};

static void release(void *state)
{
    struct listing *listing = state;

    listing->request = NULL;
    if (listing->reading)
        return;
    history_free(&listing->history);
    free(listing->owner);
    free(listing->failure);
    free(listing);
}

static void take_lines(struct listing *listing, struct history *history,
                       const char *failure)
{
    history_free(&listing->history);
    listing->history = *history;
    *history = (struct history){0};
    listing->sent = 0;
    listing->failure = failure != NULL ? xstrdup(failure) : NULL;
}

static void more_read(void *context, struct history *history, const char *failure)
{
    struct listing *listing = context;

    listing->reading = false;
    take_lines(listing, history, failure);
    if (listing->request == NULL)
        release(listing);
}

static void read_on(struct listing *listing)
{
    for (size_t i = 0; i < COUNT(listing->query.from); i++)
        listing->query.from[i] = listing->history.rest[i];
    listing->reading = true;
    store_history(listing->store, &listing->query, more_read, listing);
}

static usec send_some(struct request *request, void *state)
{
    struct listing *listing = state;
    const size_t end = LESSER(listing->sent + LINES_PER_TURN, listing->history.count);

    while (listing->sent < end) {
        const struct history_line *line = &listing->history.lines[listing->sent++];

        request_send_part(request, reply_traffic(line->time, line->direction,
                                                 line->text, line->length));
    }
    if (end < listing->history.count)
        return 0;
    if (!listing->query.follow || listing->failure != NULL)
        return NEVER;
    if (!listing->reading)
        read_on(listing);
    return FOLLOW_INTERVAL;
}

static void conclude(struct request *request, void *state)
{
    const struct listing *listing = state;

    if (listing->failure != NULL)
        request_refuse(request, "cannot read the transcript: %s", listing->failure);
    else
        request_answer(request, json_object());
}

static void begin_feed(void *context, struct history *history, const char *failure)
{
    static const struct feed feed = {send_some, release, conclude};
    struct listing *listing = context;

    take_lines(listing, history, failure);
    request_feed(listing->request, &feed, listing);
}

/* Even after a failure, what was stored earlier is worth showing. */
static void synced(void *context, const char *failure)
{
    struct listing *listing = context;

    (void)failure;
    store_history(listing->store, &listing->query, begin_feed, listing);
}

static bool read_query(const struct request *request, struct history_query *query,
                       struct error *error)
{
    query->follow = json_is_true(json_object_get(request->arguments, "follow"));
    query->search = json_string_value(json_object_get(request->arguments, "search"));
    return request_lines(request, LINE_LIMIT, &query->most, error) &&
           request_time(request, "since", &query->since, error) &&
           request_time(request, "until", &query->until, error);
}

void admin_history(struct request *request)
{
    const struct session *session = request_session(request);
    struct history_query query = {0};
    struct error error;

    if (session == NULL)
        return;
    if (!read_query(request, &query, &error)) {
        request_refuse(request, "history %s", error.text);
        return;
    }
    if (query.follow && !session_config(session)->transcript) {
        request_refuse(request, "%s has transcript = no, so there is nothing to follow",
                       session_config(session)->name);
        return;
    }
    struct listing *listing = xcalloc(1, sizeof *listing);
    *listing = (struct listing){request, journal_store(request->plant->journal),
                                xstrdup(session_status(session).owner), .query = query};
    listing->query.owner = listing->owner;
    /* So as to include what was said a moment ago. */
    journal_sync(request->plant->journal, synced, listing);
}
