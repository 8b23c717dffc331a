#include "host/turn.h"

#include "text/prompt.h"

/* Nothing announces that a program has begun to read, so we look, ever less often. */
#define SHORTEST_GAP (4 * MILLISECOND)
#define LONGEST_GAP (200 * MILLISECOND)
/* For a line to be stored and sent. Some never are. */
#define SENDING_TIME SECOND

void turn_note_typed(struct turn *turn, struct station *station, usec now)
{
    *turn = (struct turn){
        .prompt_due = turn->prompted, .passed_at = now, .look_at = now + SENDING_TIME};
    station->go_ahead = false;
    station->activity = ACTIVITY_WORKING;
}

void turn_note_sent(struct turn *turn, usec now)
{
    turn->invited = false;
    turn->passed_at = now;
    turn->look_at = now + SHORTEST_GAP;
}

void turn_note_output(struct turn *turn, const struct password_watch *watch, usec now)
{
    turn->prompted = prompt_is_likely(watch->line) || password_is_asked(watch);
    turn_note_sent(turn, now);
}

void turn_note_go_ahead(struct turn *turn)
{
    turn->invited = true;
    turn->look_at = 0;
}

static enum activity judge(const struct turn *turn, enum link_activity seen)
{
    if (seen == LINK_WORKS)
        return ACTIVITY_WORKING;
    return seen == LINK_UNKNOWN && turn->prompt_due && !turn->prompted
               ? ACTIVITY_UNPROMPTED
               : ACTIVITY_NONE;
}

void turn_refresh(const struct turn *turn, struct station *station,
                  const struct link *link, usec now)
{
    if (link != NULL && station->takes_turns && station->activity == ACTIVITY_WORKING &&
        now >= turn->look_at)
        station->activity = judge(turn, link_activity(link));
}

usec turn_advance(struct turn *turn, struct console *console, const struct link *link,
                  usec now)
{
    struct station *station = console->station;
    const enum activity before = station->activity;

    if (link == NULL) {
        station->activity = ACTIVITY_NONE;
        if (before != ACTIVITY_NONE && station->awaits_host)
            line_wake(console->line);
        return 0;
    }
    if (!station->awaits_host || station->go_ahead)
        return 0;
    if (now < turn->look_at)
        return turn->look_at;

    const enum link_activity seen = turn->invited ? LINK_READS : link_activity(link);
    const usec gap = usec_later((now - turn->passed_at) / 4, SHORTEST_GAP);

    station->activity = judge(turn, seen);
    station->go_ahead = seen == LINK_READS;
    if (station->go_ahead || station->activity != before)
        line_wake(console->line);
    turn->look_at = now + usec_earlier(gap, LONGEST_GAP);
    return station->go_ahead ? 0 : turn->look_at;
}
