#include "fepd/drain.h"

#include "discipline/station.h"
#include "io/log.h"
#include "io/loop.h"

#define LONGEST_DRAIN (5 * SECOND)
#define LOOK_INTERVAL (10 * MILLISECOND)
/* A discipline may pause between storing a block and acknowledging it. */
#define QUIET_TIME (50 * MILLISECOND)

struct drain {
    const struct registry *registry;
    struct timer *timer;
    usec give_up_at;
    usec busy_at;
};

/* Lets nothing new begin on the line; returns whether something has yet to end. */
static bool wind_down(struct line *line)
{
    const struct line_config *config = line_config(line);
    bool busy = line_is_sending(line);

    for (size_t i = 0; i < config->station_count + config->group_count; i++) {
        struct station *station = session_station(line_session(line, i));

        station->draining = true;
        busy |= queue_has_taken(&station->output) ||
                station_receipt(station) == RECEIPT_PENDING;
    }
    return busy;
}

/* Returns a line that is still busy, or NULL. */
static const struct line *wind_all_down(const struct registry *registry)
{
    const struct line *busy = NULL;

    for (size_t i = 0; i < registry->line_count; i++)
        if (wind_down(registry->lines[i]))
            busy = registry->lines[i];
    return busy;
}

static void look(void *context)
{
    struct drain *drain = context;
    const struct line *busy = wind_all_down(drain->registry);
    const usec now = loop_now();

    if (busy != NULL)
        drain->busy_at = now;
    if (now < usec_earlier(drain->give_up_at, drain->busy_at + QUIET_TIME)) {
        timer_after(drain->timer, LOOK_INTERVAL);
        return;
    }
    if (busy != NULL)
        log_warning("line %s has not finished; what is in flight will be repeated",
                    line_config(busy)->name);
    loop_stop();
}

void drain_run(const struct registry *registry)
{
    const usec now = loop_now();
    struct drain drain = {registry, .give_up_at = now + LONGEST_DRAIN, .busy_at = now};

    if (wind_all_down(registry) == NULL)
        return;
    drain.timer = timer_new(look, &drain);
    timer_soon(drain.timer);
    loop_run();
    timer_free(drain.timer);
}
