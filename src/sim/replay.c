/*
 * A capture is cut into turns: what the host sent, and what the terminal did next. The
 * terminal acts only when the host has said its part, so the order does not depend on
 * the machine's speed.
 *
 * How often a host polls does. Turns that repeat in a cycle are idle, and the host may
 * have more or fewer of them than the capture has.
 */
#include "sim/replay.h"

#include <stdlib.h>
#include <string.h>

#include "util/alloc.h"

#define LONGEST_PAUSE (2 * SECOND)
/* After this much silence a poll has gone unanswered, and what follows is another. */
#define UNANSWERED (50 * MILLISECOND)

enum {
    LONGEST_CYCLE = 256, /* turns */
    SHOWN = 16,          /* bytes on each side of a difference */
    BACKLOG = 1 << 20,   /* bytes that the host may be ahead */
};

/* Its packets are numbered from `first`; from `answer` on, they are the terminal's. */
struct turn {
    size_t first, answer, end;
    struct buffer asked;
    struct buffer answered;
    bool is_eventful; /* it has more than bytes */
    bool is_idle;
};

struct replay {
    const struct capture *capture;
    struct replay_options options;
    size_t first, end; /* the packets that can be played */
    struct turn *turns;
    size_t count;
    size_t idle[LONGEST_CYCLE]; /* one turn of each kind */
    size_t idle_count;

    size_t next;                  /* the turn that is awaited */
    const struct turn *answering; /* or NULL */
    size_t packet;                /* the next of its answer */
    usec acted_at;
    usec progressed_at;
    struct buffer heard;
    size_t compared;
    enum replay_state state;
    struct buffer report;
};

static const struct capture_packet *packet_at(const struct replay *replay, size_t place)
{
    return &replay->capture->packets[place];
}

static bool is_traffic(const struct capture_packet *packet)
{
    return packet->kind == CAPTURE_BREAK ||
           (packet->kind == CAPTURE_BYTES && packet->length > 0);
}

/* How many bytes the host's side of a packet comes to. */
static size_t asked_in(const struct replay *replay, const struct capture_packet *packet)
{
    if (packet->inbound || !is_traffic(packet))
        return 0;
    return packet->kind == CAPTURE_BREAK ? replay->options.hears_breaks
                                         : packet->length;
}

static bool is_act(const struct replay *replay, const struct capture_packet *packet)
{
    return (packet->inbound && is_traffic(packet)) || packet->kind == CAPTURE_DOWN ||
           (packet->kind == CAPTURE_SIGNALS && !replay->capture->line.polled);
}

static usec pause_before(const struct replay *replay, size_t place)
{
    return place == 0 ? 0
                      : usec_later(0, packet_at(replay, place)->time -
                                          packet_at(replay, place - 1)->time);
}

/* A trace that has lost its start is played from its first whole call, if any. */
static void find_start(struct replay *replay)
{
    if (packet_at(replay, 0)->kind != CAPTURE_LOST)
        return;
    replay->first = 1;
    for (size_t i = 1; i < replay->capture->count; i++)
        if (packet_at(replay, i)->kind == CAPTURE_UP) {
            replay->first = i;
            break;
        }
}

static void find_end(struct replay *replay)
{
    replay->end = replay->first;
    for (size_t i = replay->first; i < replay->capture->count; i++) {
        const struct capture_packet *packet = packet_at(replay, i);

        if (packet->kind == CAPTURE_SECRET || packet->kind == CAPTURE_LOST) {
            buffer_printf(&replay->report,
                          "packet %zu is %s, so the last %zu cannot be played\n", i + 1,
                          packet->kind == CAPTURE_SECRET ? "a masked secret" : "a gap",
                          replay->capture->count - i);
            return;
        }
        if (is_traffic(packet))
            replay->end = i + 1;
    }
}

static bool follows_silence(const struct replay *replay, const struct turn *turn,
                            size_t place)
{
    const struct capture_line *line = &replay->capture->line;
    const struct capture_packet *last = packet_at(replay, turn->answer - 1);

    return line->polled &&
           packet_at(replay, place)->time - last->time >
               (usec)last->length * framing_character_time(&line->framing) + UNANSWERED;
}

static void cut_into_turns(struct replay *replay)
{
    struct turn *turn = NULL;

    replay->turns = xcalloc(replay->end - replay->first + 1, sizeof *replay->turns);
    for (size_t i = replay->first; i < replay->end; i++) {
        const struct capture_packet *packet = packet_at(replay, i);
        const size_t asked = asked_in(replay, packet);

        if (asked == 0 && !is_act(replay, packet))
            continue;
        if (turn == NULL || (asked > 0 && (turn->answer < turn->end ||
                                           follows_silence(replay, turn, i)))) {
            turn = &replay->turns[replay->count++];
            turn->first = turn->answer = i;
        }
        turn->end = i + 1;
        if (asked > 0)
            turn->answer = turn->end;
        if (packet->kind == CAPTURE_BYTES)
            buffer_add(asked > 0 ? &turn->asked : &turn->answered, packet->bytes,
                       packet->length);
        else if (asked > 0)
            buffer_add_byte(&turn->asked, 0);
        else
            turn->is_eventful = true;
    }
}

static size_t common_start(const struct buffer *a, const struct buffer *b)
{
    const uint8_t *p = buffer_bytes(a), *q = buffer_bytes(b);
    size_t length = 0;

    while (length < LESSER(a->length, b->length) && p[length] == q[length])
        length++;
    return length;
}

static bool same_bytes(const struct buffer *a, const struct buffer *b)
{
    return a->length == b->length && common_start(a, b) == a->length;
}

static bool same_turn(const struct turn *a, const struct turn *b)
{
    return !a->is_eventful && !b->is_eventful && same_bytes(&a->asked, &b->asked) &&
           same_bytes(&a->answered, &b->answered);
}

static bool is_known_idle(const struct replay *replay, const struct turn *turn)
{
    for (size_t i = 0; i < replay->idle_count; i++)
        if (same_turn(turn, &replay->turns[replay->idle[i]]))
            return true;
    return false;
}

static void find_idle_turns(struct replay *replay)
{
    struct turn *turns = replay->turns;

    for (size_t period = 1; period <= LONGEST_CYCLE; period++)
        for (size_t i = period, run = 0; i < replay->count; i++) {
            run = same_turn(&turns[i], &turns[i - period]) ? run + 1 : 0;
            for (size_t j = 0; run == period && j < period; j++)
                if (replay->idle_count < LONGEST_CYCLE &&
                    !is_known_idle(replay, &turns[i - j]))
                    replay->idle[replay->idle_count++] = i - j;
        }
    for (size_t i = 0; i < replay->count; i++)
        turns[i].is_idle = is_known_idle(replay, &turns[i]);
}

/* Failing a whole call, it is played from its first idle poll, as a new host begins. */
static void excuse_start(struct replay *replay)
{
    if (packet_at(replay, replay->first)->kind != CAPTURE_UP && replay->idle_count > 0)
        while (!replay->turns[replay->next].is_idle)
            replay->next++;
    buffer_printf(&replay->report,
                  "the capture lacks its start; playing from packet %zu\n",
                  replay->turns[replay->next].first + 1);
}

struct replay *replay_new(const struct capture *capture,
                          const struct replay_options *options, usec now)
{
    struct replay *replay = xcalloc(1, sizeof *replay);

    replay->capture = capture;
    replay->options = *options;
    replay->progressed_at = now;
    find_start(replay);
    find_end(replay);
    cut_into_turns(replay);
    if (capture->line.polled)
        find_idle_turns(replay);
    if (replay->count == 0) {
        buffer_add_text(&replay->report, "the capture has nothing to play\n");
        replay->state = REPLAY_DIFFERENT;
    } else if (replay->first > 0) {
        excuse_start(replay);
    }
    return replay;
}

void replay_free(struct replay *replay)
{
    for (size_t i = 0; i < replay->count; i++) {
        buffer_free(&replay->turns[i].asked);
        buffer_free(&replay->turns[i].answered);
    }
    free(replay->turns);
    buffer_free(&replay->heard);
    buffer_free(&replay->report);
    free(replay);
}

/* Reporting a difference. */

static void show_bytes(struct buffer *report, const char *label,
                       const struct buffer *bytes, size_t place)
{
    buffer_printf(report, "  %s", label);
    for (size_t i = place - LESSER(place, SHOWN);
         i < LESSER(bytes->length, place + SHOWN); i++)
        buffer_printf(report, i == place ? " [%02x]" : " %02x", buffer_bytes(bytes)[i]);
    buffer_add_text(report, place < bytes->length ? "\n" : " [nothing]\n");
}

/* The file is a stranger's, so its comments may not work the user's screen. */
static void show_comment(struct buffer *report, const struct capture_packet *packet)
{
    for (size_t i = 0; i < LESSER(packet->comment_length, 200); i++) {
        const uint8_t byte = (uint8_t)packet->comment[i];

        buffer_add_byte(report, byte >= ' ' && byte <= '~' ? byte : '?');
    }
}

static void report_difference(struct replay *replay, const struct turn *turn)
{
    const size_t same = common_start(&turn->asked, &replay->heard);
    size_t place = turn->first, offset = same;

    while (place + 1 < turn->answer &&
           offset >= asked_in(replay, packet_at(replay, place)))
        offset -= asked_in(replay, packet_at(replay, place++));

    const usec time = packet_at(replay, place)->time - packet_at(replay, 0)->time;

    buffer_printf(&replay->report,
                  "first difference: packet %zu, byte %zu, at %.3f s: ", place + 1,
                  offset + 1, (double)time / (double)SECOND);
    show_comment(&replay->report, packet_at(replay, place));
    buffer_add_byte(&replay->report, '\n');
    show_bytes(&replay->report, "expected", &turn->asked, same);
    show_bytes(&replay->report, "received", &replay->heard, same);
    replay->state = REPLAY_DIFFERENT;
}

/* Playing. */

void replay_hear(struct replay *replay, const uint8_t *bytes, size_t length)
{
    if (replay->heard.length < BACKLOG)
        buffer_add(&replay->heard, bytes, length);
}

static bool agrees(const struct replay *replay, const struct turn *turn)
{
    return common_start(&turn->asked, &replay->heard) ==
           LESSER(turn->asked.length, replay->heard.length);
}

/* The first turn to come that is not idle, or else the last. */
static const struct turn *next_of_substance(const struct replay *replay)
{
    size_t place = replay->next;

    while (place + 1 < replay->count && replay->turns[place].is_idle)
        place++;
    return &replay->turns[place];
}

/* The turn that the host seems to be taking, or NULL. `is_extra` if out of its place.
 */
static const struct turn *recognise(const struct replay *replay, bool *is_extra)
{
    *is_extra = false;
    for (size_t i = replay->next; i < replay->count; i++) {
        if (agrees(replay, &replay->turns[i]))
            return &replay->turns[i];
        if (!replay->turns[i].is_idle)
            break;
    }
    *is_extra = true;
    for (size_t i = 0; i < replay->idle_count; i++)
        if (agrees(replay, &replay->turns[replay->idle[i]]))
            return &replay->turns[replay->idle[i]];
    return NULL;
}

static usec give_up_at(const struct replay *replay)
{
    const struct turn *turn = &replay->turns[replay->next];
    usec taken = 0;

    for (size_t i = turn->first; i < turn->answer; i++)
        taken += LESSER(pause_before(replay, i), HOUR);
    return replay->progressed_at + taken + replay->options.patience;
}

/* These two return `now` if there may be more to do. */

static usec await_host(struct replay *replay, usec now)
{
    bool is_extra;
    const struct turn *turn = recognise(replay, &is_extra);
    const bool is_whole = turn != NULL && replay->heard.length >= turn->asked.length;

    if (turn == NULL || ((is_extra || !is_whole) && now >= give_up_at(replay))) {
        const struct turn *awaited = &replay->turns[replay->next];
        const struct turn *later = next_of_substance(replay);

        report_difference(replay, common_start(&later->asked, &replay->heard) >
                                          common_start(&awaited->asked, &replay->heard)
                                      ? later
                                      : awaited);
        return now;
    }
    if (!is_whole)
        return give_up_at(replay);
    buffer_consume(&replay->heard, turn->asked.length);
    replay->compared += turn->asked.length;
    replay->answering = turn;
    replay->packet = turn->answer;
    replay->acted_at = now;
    if (!is_extra) {
        replay->next = (size_t)(turn - replay->turns) + 1;
        replay->progressed_at = NEVER; /* until it has been answered */
    }
    return now;
}

static usec answer(struct replay *replay, usec now)
{
    for (; replay->packet < replay->answering->end; replay->packet++) {
        const struct capture_packet *packet = packet_at(replay, replay->packet);
        const usec pause = LESSER(pause_before(replay, replay->packet), LONGEST_PAUSE);

        if (!replay->options.fast && packet->kind != CAPTURE_DOWN) {
            if (now < replay->acted_at + pause)
                return replay->acted_at + pause;
            replay->acted_at += pause;
        }
        if (packet->kind == CAPTURE_DOWN) {
            buffer_clear(&replay->heard);
            replay->options.act(replay->options.context, packet);
            replay->packet++;
            return now + MILLISECOND; /* so that the caller can make the next call */
        }
        if (is_act(replay, packet))
            replay->options.act(replay->options.context, packet);
    }
    replay->answering = NULL;
    replay->progressed_at = usec_earlier(replay->progressed_at, now);
    if (replay->next == replay->count) {
        buffer_printf(&replay->report, "no difference in %zu bytes from the host\n",
                      replay->compared);
        replay->state = REPLAY_SAME;
    }
    return now;
}

usec replay_advance(struct replay *replay, usec now)
{
    while (replay->state == REPLAY_PLAYING) {
        const usec due =
            replay->answering != NULL ? answer(replay, now) : await_host(replay, now);

        if (due > now)
            return due;
    }
    return NEVER;
}

enum replay_state replay_state(const struct replay *replay)
{
    return replay->state;
}

const char *replay_report(const struct replay *replay)
{
    return buffer_text(&replay->report);
}
