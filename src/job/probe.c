#include "job/probe.h"

#include <stdlib.h>
#include <string.h>

#include "discipline/discipline.h"
#include "job/mishearing.h"
#include "util/alloc.h"

/* Every slower terminal leaves a trace at this speed; a fast one leaves none at 110. */
#define OPENING_SPEED 9600
#define AFTER_WORD (1500 * MILLISECOND) /* for the rest of a line end */
#define AFTER_GARBAGE (3 * SECOND)
#define AFTER_AWAITED (300 * MILLISECOND)
#define UNLOCK_TIME SECOND
#define SEND_AHEAD (100 * MILLISECOND)
#define LONGEST_TURN (40 * SECOND)
/* Bytes that come closer than this may have been gathered by the adapter. */
#define SHORTEST_GAP (5 * MILLISECOND / 2)

enum {
    MOST_ASKINGS = 6,
    MOST_SILENCES = 2,
    MOST_HEARD = 256,
    MOST_SHOWN = 16,
    LEAST_WORD = 4, /* fewer bytes are likelier a switch than a word */
    MOST_TIMING_COST = 8,
};

enum phase {
    LISTENING,
    WAKING, /* a keyboard that was locked all along */
    INTERVIEWING,
};

struct candidate {
    struct guess guess;
    int cost;     /* how ill it fits all that has been heard */
    bool refused; /* by the port */
    bool woken;
};

struct probe {
    struct probe_state state;
    struct probe_plan plan;
    struct candidate *candidates;
    size_t count;
    const struct guess *guess; /* that the port is set for */
    enum phase phase;
    usec deadline;
    usec turn_ends; /* however much the line chatters */
    int silences;
    void (*once_allowed)(struct probe *probe, usec now);

    /* Of this asking. */
    size_t clean_from; /* the place after the last garbled byte in the word's way */
    usec heard_at;
    usec shortest_gap;
    const struct guess *match;

    struct interview interview; /* its `heard` and `send` serve every phase */
    usec line_free_at;
};

static bool is_set_for(const struct probe *probe, const struct guess *guess)
{
    const struct framing *port = &probe->state.framing;

    return framing_whole_speed(port) == framing_whole_speed(&guess->framing) &&
           port->data_bits == guess->framing.data_bits;
}

static void set_for(struct probe *probe, const struct guess *guess)
{
    probe->guess = guess;
    probe->state.framing = guess->framing;
}

/* The deadline runs from when all that is to be sent will have gone. */
static void await(struct probe *probe, enum phase phase, usec patience, usec now)
{
    const usec sending = (usec)probe->interview.send.length *
                         framing_character_time(&probe->state.framing);

    probe->phase = phase;
    probe->deadline = usec_later(now, probe->line_free_at) + sending + patience;
    probe->turn_ends = probe->deadline + LONGEST_TURN;
}

static void with_leave(struct probe *probe, void (*next)(struct probe *, usec),
                       usec now)
{
    if (probe->state.asked) {
        next(probe, now);
        return;
    }
    probe->state.question = "May the probe send to the terminal?";
    probe->state.likely_answer = true;
    probe->once_allowed = next;
}

/* The interview. */

static void conclude(struct probe *probe)
{
    struct probe_state *state = &probe->state;

    buffer_add_text(&state->keys, buffer_text(&probe->interview.keys));
    buffer_add_text(&state->notes, buffer_text(&probe->interview.notes));
    if (probe->plan.has_speed)
        buffer_printf(&state->keys, "speed = %g\n", probe->guess->framing.speed);
    state->outcome = PROBE_FOUND;
}

static bool take_step(struct interview *interview)
{
    interview->request = interview->question = interview->until = NULL;
    interview->patience = 0;
    return interview->guess->discipline->word_probe->interview(interview);
}

static void interview(struct probe *probe, usec now)
{
    struct interview *interview = &probe->interview;

    interview->may_send = probe->state.allowed;
    if (!take_step(interview)) {
        conclude(probe);
        return;
    }
    if (interview->request != NULL)
        buffer_printf(&probe->state.talk, "%s\n", interview->request);
    probe->state.question = interview->question;
    probe->state.likely_answer = interview->answer;
    await(probe, INTERVIEWING, interview->patience, now);
}

/* Asking for the word. */

static void ask(struct probe *probe, usec now)
{
    struct probe_state *state = &probe->state;

    buffer_clear(&probe->interview.heard);
    probe->clean_from = 0;
    probe->heard_at = 0;
    probe->shortest_gap = NEVER;
    if (state->allowed && probe->guess->unlock != 0 && probe->phase != WAKING)
        buffer_add_byte(&probe->interview.send, probe->guess->unlock);
    buffer_printf(&state->talk,
                  "Type " PROBE_WORD "%s at the terminal, and press RETURN.",
                  state->askings > 0 ? " again" : "");
    if (probe->plan.has_speed)
        buffer_printf(&state->talk, " Listening at %g bit/s.", state->framing.speed);
    buffer_add_text(&state->talk, "\n");
    if (state->askings++ == 0)
        buffer_add_text(&state->talk, "If it has BID and EOT keys, press BID first and "
                                      "EOT last.\n");
    await(probe, LISTENING, probe->plan.patience, now);
}

/* Too fast a UART makes a zero of each fall to space, and the closest are two bits
 * apart. An adapter blurs that, so it only chooses among guesses that fit alike. */
static int timing_cost(const struct probe *probe, const struct guess *guess)
{
    if (probe->shortest_gap == NEVER || probe->state.framing.speed < OPENING_SPEED ||
        buffer_bytes(&probe->interview.heard)[0] != 0)
        return 0;
    const double ratio =
        (double)probe->shortest_gap * guess->framing.speed / (2.0 * SECOND);
    const double cost = 40 * ((ratio > 1 ? ratio : 1 / ratio) - 1);

    return cost < MOST_TIMING_COST ? (int)cost : MOST_TIMING_COST;
}

static void weigh(struct probe *probe)
{
    for (size_t i = 0; i < probe->count; i++) {
        struct candidate *candidate = &probe->candidates[i];
        const struct guess *guess = &candidate->guess;
        const struct framing *port =
            probe->plan.has_speed ? &probe->state.framing : &guess->framing;

        candidate->cost += mishearing_distance(guess, port, &probe->interview.heard) +
                           timing_cost(probe, guess);
    }
}

/* NULL if the port has refused them all. */
static const struct guess *best_guess(const struct probe *probe)
{
    const struct candidate *best = NULL;

    for (size_t i = 0; i < probe->count; i++) {
        const struct candidate *candidate = &probe->candidates[i];

        if (!candidate->refused && (best == NULL || candidate->cost < best->cost))
            best = candidate;
    }
    return best != NULL ? &best->guess : NULL;
}

static void ask_again(struct probe *probe, usec now)
{
    const struct guess *guess = best_guess(probe);

    if (guess == NULL || probe->state.askings >= MOST_ASKINGS) {
        probe->state.outcome = PROBE_GARBAGE;
        return;
    }
    set_for(probe, guess);
    if (guess->unlock != 0)
        with_leave(probe, ask, now);
    else
        ask(probe, now);
}

/* A slip of the finger must not rule the right speed out, so this only counts against
 * it. */
static void doubt_framing(struct probe *probe)
{
    for (size_t i = 0; i < probe->count && probe->plan.has_speed; i++)
        if (is_set_for(probe, &probe->candidates[i].guess))
            probe->candidates[i].cost += MOST_TIMING_COST;
}

static void show_heard(struct probe *probe)
{
    const struct buffer *heard = &probe->interview.heard;
    struct buffer *talk = &probe->state.talk;

    buffer_add_text(talk, "Heard");
    for (size_t i = 0; i < heard->length && i < MOST_SHOWN; i++)
        buffer_printf(talk, " %02X", buffer_bytes(heard)[i]);
    buffer_printf(talk, "%s, which is not the word%s.\n",
                  heard->length > MOST_SHOWN ? " and more" : "",
                  probe->plan.has_speed ? " at this speed" : "");
}

static const struct guess *next_to_wake(const struct probe *probe)
{
    for (size_t i = 0; i < probe->count; i++) {
        const struct candidate *candidate = &probe->candidates[i];

        if (!candidate->refused && !candidate->woken && candidate->guess.unlock != 0)
            return &candidate->guess;
    }
    return NULL;
}

static void wake(struct probe *probe, usec now)
{
    const struct guess *guess = next_to_wake(probe);

    if (!probe->state.allowed || guess == NULL) {
        probe->state.outcome = PROBE_SILENT;
        return;
    }
    set_for(probe, guess);
    for (size_t i = 0; i < probe->count; i++)
        probe->candidates[i].woken |=
            is_set_for(probe, &probe->candidates[i].guess) || !probe->plan.has_speed;
    buffer_add_byte(&probe->interview.send, guess->unlock);
    await(probe, WAKING, UNLOCK_TIME, now);
}

static void end_listening(struct probe *probe, usec now)
{
    const bool silent = probe->interview.heard.length == 0;
    const bool is_stray =
        probe->interview.heard.length == 1 && probe->state.askings > 1;

    if (probe->match != NULL) {
        set_for(probe, probe->interview.guess = probe->match);
        with_leave(probe, interview, now);
    } else if (silent && probe->state.askings == 1) {
        buffer_add_text(&probe->state.talk, "Heard nothing.\n");
        if (next_to_wake(probe) != NULL)
            with_leave(probe, wake, now);
        else
            probe->state.outcome = PROBE_SILENT;
    } else if ((silent || is_stray) && ++probe->silences == MOST_SILENCES) {
        probe->state.outcome = PROBE_SILENT;
    } else {
        if (!silent) {
            show_heard(probe);
            weigh(probe);
        }
        doubt_framing(probe);
        ask_again(probe, now);
    }
}

/* The guess whose word has just ended. */
static const struct guess *find_match(const struct probe *probe)
{
    const struct buffer *heard = &probe->interview.heard;
    const size_t letters = PROBE_WORD_LENGTH - 1;

    if (heard->length < probe->clean_from + PROBE_WORD_LENGTH)
        return NULL;
    for (size_t i = 0; i < probe->count; i++) {
        const struct guess *guess = &probe->candidates[i].guess;
        const uint8_t *word = buffer_bytes(heard) + heard->length - PROBE_WORD_LENGTH;

        /* Any key may end it: some operators strike LINE FEED first. */
        if ((!probe->plan.has_speed || is_set_for(probe, guess)) &&
            memcmp(word, guess->word, letters) == 0)
            return guess;
    }
    return NULL;
}

static void listen_to(struct probe *probe, bool garbled, usec now)
{
    const size_t length = probe->interview.heard.length;

    if (garbled)
        probe->clean_from = length;
    if (length > 1 && now - probe->heard_at >= SHORTEST_GAP)
        probe->shortest_gap = usec_earlier(probe->shortest_gap, now - probe->heard_at);
    probe->heard_at = now;
    if (probe->match == NULL)
        probe->match = find_match(probe);
    if (probe->match != NULL)
        probe->deadline = now + AFTER_WORD;
    else if (length >= LEAST_WORD)
        probe->deadline = now + AFTER_GARBAGE;
    else
        probe->deadline = usec_later(probe->deadline, now + AFTER_GARBAGE);
}

void probe_hear(struct probe *probe, uint8_t byte, bool garbled, usec now)
{
    struct interview *interview = &probe->interview;

    if (probe->phase == WAKING && byte == probe->guess->unlock)
        return; /* a two-wire line gives our own bytes back */
    if (probe->phase == WAKING)
        ask(probe, now);
    if (interview->heard.length == MOST_HEARD)
        return;
    buffer_add_byte(&interview->heard, byte);
    if (probe->phase == LISTENING)
        listen_to(probe, garbled, now);
    else if (interview->until != NULL && byte != 0 &&
             strchr(interview->until, byte) != NULL)
        probe->deadline = now + AFTER_AWAITED;
    probe->deadline = usec_earlier(probe->deadline, probe->turn_ends);
}

void probe_answer(struct probe *probe, bool yes, usec now)
{
    probe->state.question = NULL;
    if (probe->state.asked) {
        probe->interview.answer = yes;
        return;
    }
    probe->state.asked = true;
    probe->state.allowed = yes;
    probe->once_allowed(probe, now);
}

void probe_refuse(struct probe *probe, usec now)
{
    for (size_t i = 0; i < probe->count; i++)
        probe->candidates[i].refused |= is_set_for(probe, &probe->candidates[i].guess);
    buffer_clear(&probe->interview.send);
    buffer_clear(&probe->state.send);
    if (probe->phase == LISTENING)
        ask_again(probe, now);
    else if (probe->phase == WAKING)
        wake(probe, now);
    else
        probe_stop(probe);
}

void probe_stop(struct probe *probe)
{
    struct interview *interview = &probe->interview;

    probe->state.question = NULL;
    if (probe->state.outcome != PROBE_GOING)
        return;
    if (probe->match == NULL) {
        probe->state.outcome =
            interview->heard.length > 0 ? PROBE_GARBAGE : PROBE_SILENT;
        return;
    }
    probe->guess = interview->guess = probe->match;
    interview->may_send = false;
    while (take_step(interview))
        continue;
    conclude(probe);
}

/* At the line's pace, since nothing else slows a pty down. */
static usec send_due(struct probe *probe, usec now)
{
    struct buffer *waiting = &probe->interview.send;

    probe->line_free_at = usec_later(probe->line_free_at, now);
    while (waiting->length > 0 && probe->line_free_at <= now + SEND_AHEAD) {
        buffer_add_byte(&probe->state.send, buffer_bytes(waiting)[0]);
        buffer_consume(waiting, 1);
        probe->line_free_at += framing_character_time(&probe->state.framing);
    }
    return waiting->length > 0 ? probe->line_free_at - SEND_AHEAD : NEVER;
}

static bool is_running(const struct probe *probe)
{
    return probe->state.outcome == PROBE_GOING && probe->state.question == NULL;
}

usec probe_advance(struct probe *probe, usec now)
{
    while (is_running(probe) && probe->interview.send.length == 0 &&
           now >= probe->deadline) {
        if (probe->phase == LISTENING)
            end_listening(probe, now);
        else if (probe->phase == INTERVIEWING)
            interview(probe, now);
        else
            wake(probe, now);
    }
    if (!is_running(probe))
        return NEVER;
    const usec next = send_due(probe, now);

    return next != NEVER ? next : usec_later(probe->deadline, now + 1);
}

static void gather_guesses(struct probe *probe, const struct discipline *discipline)
{
    struct guess guess = {0};

    for (size_t i = 0; discipline->word_probe->guess(i, &guess); i++) {
        guess.discipline = discipline;
        probe->candidates =
            xrealloc(probe->candidates, probe->count + 1, sizeof *probe->candidates);
        probe->candidates[probe->count++] =
            (struct candidate){.guess = guess, .cost = guess.rarity};
    }
}

struct probe *probe_new(const struct probe_plan *plan, usec now)
{
    struct probe *probe = xcalloc(1, sizeof *probe);

    probe->plan = *plan;
    for (size_t i = 0; plan->disciplines[i] != NULL; i++)
        if (plan->disciplines[i]->word_probe != NULL)
            gather_guesses(probe, plan->disciplines[i]);
    if (probe->count == 0) {
        probe->state.framing = (struct framing){OPENING_SPEED, 8, 1, false};
        probe->state.outcome = PROBE_SILENT;
        return probe;
    }
    set_for(probe, best_guess(probe));
    for (size_t i = 0; i < probe->count; i++)
        if (probe->candidates[i].guess.framing.speed == OPENING_SPEED)
            set_for(probe, &probe->candidates[i].guess);
    ask(probe, now);
    return probe;
}

struct probe_state *probe_state(struct probe *probe)
{
    return &probe->state;
}

void probe_free(struct probe *probe)
{
    struct buffer *const buffers[] = {&probe->state.send,      &probe->state.talk,
                                      &probe->state.keys,      &probe->state.notes,
                                      &probe->interview.heard, &probe->interview.send,
                                      &probe->interview.keys,  &probe->interview.notes};

    for (size_t i = 0; i < COUNT(buffers); i++)
        buffer_free(buffers[i]);
    free(probe->candidates);
    free(probe);
}
