#include "session/intake.h"

#include "io/loop.h"

/* How long a reader that takes nothing can keep a bridge's watchers waiting. */
#define STALL_TIME SECOND

enum {
    /* A terminal that cannot be held back is given more room. */
    HARD_LIMIT = 2 * SESSION_INPUT_LIMIT,
    /* So that a reader which has only paused loses nothing by being watched. */
    WATCHED_LIMIT = 8 * SESSION_INPUT_LIMIT,
};

static void on_stalled(void *context)
{
    struct intake *intake = context;

    intake->stalled = true;
    intake->review(intake->context);
}

void intake_free(struct intake *intake)
{
    if (intake->timer != NULL)
        timer_free(intake->timer);
    intake->timer = NULL;
    intake->stalled = false;
}

static void time_reader(struct intake *intake, int64_t oldest)
{
    if (intake->timer == NULL)
        intake->timer = timer_new(on_stalled, intake);
    else if (intake->oldest == oldest)
        return;
    intake->oldest = oldest;
    intake->stalled = false;
    timer_after(intake->timer, STALL_TIME);
}

void intake_review(struct intake *intake, const struct queue *unread,
                   bool is_watched_bridge, bool has_reader)
{
    const bool is_full = queue_reaches(unread, SESSION_INPUT_LIMIT);

    if (is_full && is_watched_bridge && has_reader)
        time_reader(intake, unread->head->id);
    else
        intake_free(intake);

    if (!is_full)
        intake->state = INTAKE_OPEN;
    else if (!is_watched_bridge || (has_reader && !intake->stalled))
        intake->state = INTAKE_HELD;
    else if (!queue_reaches(unread, WATCHED_LIMIT))
        intake->state = INTAKE_WATCHED;
    else
        intake->state = INTAKE_LOSING;
}

bool intake_has_room(const struct intake *intake, const struct queue *unread)
{
    /* What was read just before the hold came back must not be lost either. */
    const bool was_watched = intake->state == INTAKE_WATCHED || intake->timer != NULL;

    return !queue_reaches(unread, was_watched ? WATCHED_LIMIT : HARD_LIMIT);
}

const char *intake_trouble(const struct intake *intake)
{
    static const char *const words[] = {
        [INTAKE_HELD] = "too much is unread, so the terminal is held back",
        [INTAKE_WATCHED] = "only watchers are reading, and what is unread is growing",
        [INTAKE_LOSING] = "too much is unread, so only watchers get the rest",
    };

    return words[intake->state];
}
