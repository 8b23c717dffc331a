#include "terminal/selectric/patience.h"

/* A host that has not prompted may be working, or may be an editor that never does. */
#define PROMPT_WAIT (10 * SECOND)

void patience_begin(struct patience *patience, usec limit, usec now)
{
    patience->left = limit;
    patience->idle_since = NEVER;
    patience->output_at = now;
}

static void follow_output(struct patience *patience, const struct station *station,
                          usec now)
{
    if (patience->output_id != station->output.last_id) {
        patience->output_id = station->output.last_id;
        patience->output_at = now;
    }
}

void patience_pause(struct patience *patience, struct station *station, usec now)
{
    follow_output(patience, station, now);
    if (patience->idle_since != NEVER)
        patience->left -= usec_earlier(now - patience->idle_since, patience->left);
    patience->idle_since = NEVER;
    station_await_host(station, false);
}

usec patience_wait(struct patience *patience, struct station *station, usec quiet,
                   usec now)
{
    follow_output(patience, station, now);
    patience->idle_since = usec_earlier(patience->idle_since, now);
    const usec limit = patience->idle_since + patience->left;
    usec due = patience->output_at + quiet;

    if (station->go_ahead)
        due = now;
    else if (station->activity == ACTIVITY_WORKING)
        due = usec_later(due, limit);
    else if (station->activity == ACTIVITY_UNPROMPTED)
        due = usec_later(due, usec_earlier(limit, patience->output_at + PROMPT_WAIT));
    station_await_host(station, now < due);
    return due;
}
