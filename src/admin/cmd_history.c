#include "admin/commands.h"

#include <stdlib.h>

#include "admin/reply.h"
#include "util/alloc.h"

enum {
    LINE_LIMIT = 100000,
    LINES_PER_TURN = 64,
};

/* It waits for a commit, so as to include what was said a moment ago. */
struct inquiry {
    struct request *request;
    struct store *store;
    char *owner;
    size_t most;
};

/* A copy of the lines, which is sent as fast as the client reads. */
struct listing {
    struct history_line *lines;
    size_t count;
    size_t sent;
};

static usec send_some(struct request *request, void *state)
{
    struct listing *listing = state;
    const size_t end = LESSER(listing->sent + LINES_PER_TURN, listing->count);

    while (listing->sent < end) {
        const struct history_line *line = &listing->lines[listing->sent++];

        request_send_part(request, reply_traffic(line->time, line->direction,
                                                 line->text, line->length));
    }
    return end < listing->count ? 0 : NEVER;
}

static void free_listing(void *state)
{
    struct listing *listing = state;

    for (size_t i = 0; i < listing->count; i++)
        free(listing->lines[i].text);
    free(listing->lines);
    free(listing);
}

static void lines_read(void *context, const struct history_line *lines, size_t count,
                       const char *failure)
{
    static const struct feed feed = {.turn = send_some, .release = free_listing};

    if (failure != NULL) {
        request_refuse(context, "cannot read the transcript: %s", failure);
        return;
    }
    struct listing *listing = xcalloc(1, sizeof *listing);
    listing->lines = xcalloc(GREATER(count, 1), sizeof *lines);
    listing->count = count;
    for (size_t i = 0; i < count; i++) {
        listing->lines[i] = lines[i];
        listing->lines[i].text = xmemdup(lines[i].text, lines[i].length);
    }
    request_feed(context, &feed, listing);
}

/* Even after a failure, what was stored earlier is worth showing. */
static void synced(void *context, const char *failure)
{
    struct inquiry *inquiry = context;
    const struct history_query query = {inquiry->owner, inquiry->most};

    (void)failure;
    store_history(inquiry->store, &query, lines_read, inquiry->request);
    free(inquiry->owner);
    free(inquiry);
}

void admin_history(struct request *request)
{
    const struct session *session = request_session(request);

    if (session == NULL)
        return;
    const json_t *lines = json_object_get(request->arguments, "lines");
    const json_int_t most = lines != NULL ? json_integer_value(lines) : LINE_LIMIT;
    if (most < 1 || most > LINE_LIMIT) {
        request_refuse(request, "history shows from 1 to %d lines", LINE_LIMIT);
        return;
    }
    struct inquiry *inquiry = xcalloc(1, sizeof *inquiry);
    *inquiry = (struct inquiry){request, journal_store(request->plant->journal),
                                xstrdup(session_status(session).owner), (size_t)most};
    journal_sync(request->plant->journal, synced, inquiry);
}
