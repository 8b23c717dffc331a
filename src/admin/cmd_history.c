/* A follower reads on in the store from where it stopped, so it has no gap and no
 * repeat, and holds nothing of the session, which a reload may take away. */
#include "admin/commands.h"

#include <stdlib.h>

#include "admin/reply.h"
#include "config/lookup.h"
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
    char *station;
    char *owner;
    struct history_query query;
    struct history history;
    size_t sent;
    bool reading;
    char *failure;
    const char *ending; /* why the latest reading is the last; or NULL */
};

static void release(void *state)
{
    struct listing *listing = state;

    listing->request = NULL;
    if (listing->reading)
        return;
    history_free(&listing->history);
    free(listing->station);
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

static void read_more(void *context, const char *failure)
{
    struct listing *listing = context;

    (void)failure;
    store_history(listing->store, &listing->query, more_read, listing);
}

/* NULL if the station's transcript can still grow. */
static const char *why_silent(const struct config *config, const char *station)
{
    const struct line_config *line = config_line_of(config, station);

    if (line == NULL)
        return "has been removed";
    if (!config_station_on(line, station)->transcript)
        return "has transcript = no, so there is nothing to follow";
    return NULL;
}

static void read_on(struct listing *listing, const struct registry *registry)
{
    for (size_t i = 0; i < COUNT(listing->query.from); i++)
        listing->query.from[i] = listing->history.rest[i];
    listing->reading = true;
    listing->ending = why_silent(registry->config, listing->station);
    /* The last reading waits for the last words to be stored. */
    if (listing->ending != NULL)
        journal_sync(registry->journal, read_more, listing);
    else
        read_more(listing, NULL);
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
    if (listing->reading)
        return FOLLOW_INTERVAL;
    if (!listing->query.follow || listing->failure != NULL || listing->ending != NULL)
        return NEVER;
    read_on(listing, request->registry);
    return FOLLOW_INTERVAL;
}

static void conclude(struct request *request, void *state)
{
    const struct listing *listing = state;

    if (listing->failure != NULL)
        request_refuse(request, "cannot read the transcript: %s", listing->failure);
    else if (listing->ending != NULL)
        request_refuse(request, "%s %s", listing->station, listing->ending);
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
    const struct session_status status = session_status(session);
    const char *silence = why_silent(request->registry->config, status.name);
    if (query.follow && silence != NULL) {
        request_refuse(request, "%s %s", status.name, silence);
        return;
    }
    struct listing *listing = xcalloc(1, sizeof *listing);
    *listing =
        (struct listing){request, journal_store(request->registry->journal),
                         xstrdup(status.name), xstrdup(status.owner), .query = query};
    listing->query.owner = listing->owner;
    /* So as to include what was said a moment ago. */
    journal_sync(request->registry->journal, synced, listing);
}
