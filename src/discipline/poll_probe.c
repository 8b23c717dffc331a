/*
 * A sweep is one discipline, strapped one way, at one speed. The sweeps take turns, and
 * each has a share of the time that goes with its likelihood. So a fast line is tried
 * at many addresses while a slow one is tried at a few.
 *
 * Where a part allows it, calls follow one another with no wait for an answer. If
 * anything is heard, the latest calls are made again, one by one.
 */
#include "discipline/poll_probe.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "discipline/poll_greeting.h"
#include "discipline/poll_range.h"
#include "util/alloc.h"

/* Unless the user gives addresses: for the first station, and then for the others. */
#define SEARCH_TIME (10 * MINUTE)
#define SURVEY_TIME (30 * SECOND)
#define TURN_TIME (2 * SECOND)
/* Beside a few characters' time: between hurried calls, and to end an answer. */
#define CALL_GAP (3 * MILLISECOND)
#define ANSWER_GAP (80 * MILLISECOND)
/* Behind a port with no speed the terminal may be slow, and would fall behind. So the
 * likeliest calls are made at no more than 1200 bit/s. */
#define GENTLE_TIME (90 * SECOND)
#define GENTLE_CHARACTER (SECOND / 120)

enum {
    LONGEST_ANSWER = 4200, /* bytes; a line that goes on longer is only noisy */
    REMEMBERED_CALLS = 64,
    COMMON_SPEEDS = 9,
    /* A terminal that is slow to turn the line round may miss its chance in a hurry.
     * So there is none over a sweep's first calls, or over a short range. */
    UNHURRIED_CALLS = 2,
    FEW_CALLS = 16,
    /* Time spent on unusual addresses counts this many times over. At the usual speed,
     * more addresses pass for usual. */
    UNUSUAL_COST = 80,
    USUAL_SPEED_REACH = 8,
};

struct sweep {
    const struct discipline *discipline;
    const struct poll_straps *straps;
    struct line_settings line;
    struct poll_range range;
    double likelihood;
    size_t rank;  /* of its next target */
    size_t end;   /* past the rank of its last */
    size_t calls; /* how many of those are in the range */
    size_t usual; /* past the rank of its last usual one */
    size_t call_length;
    usec spent;
};

enum state {
    CHOOSING, /* nothing is awaited after `clear_at` */
    HURRYING,
    SETTLING, /* for any answer to the hurried calls */
    TALKING,
    OVER,
};

struct poll_probe {
    struct sweep *sweeps;
    size_t sweep_count;
    struct sweep *sweep;
    bool speedless;
    bool is_named;
    bool is_bounded; /* by time */
    usec began_at;
    usec stage_at; /* when the search, or the survey, began */
    usec turn_at;

    enum state state;
    struct poll_exchange exchange;
    struct buffer sent; /* what `heard` may begin with, on a two-wire line */
    bool echoes;
    usec clear_at;
    usec heard_at;
    usec delay; /* the longest that this sweep's answers have taken; 0 before any */

    /* The ranks of the latest hurried calls, and how many have to be made again. */
    size_t hurried[REMEMBERED_CALLS];
    size_t hurried_count;
    size_t suspects;
    struct buffer pending;  /* targets to talk to, before the sweep goes on */
    struct buffer answered; /* targets that need no second call */
    /* While the survey tries addresses that begin as the first station's does: the rank
     * to go back to. */
    bool among_neighbours;
    size_t survey_rank;

    struct poll_finding finding;
    struct poll_greeting *greeting;
};

static const struct poll_part *part_of(const struct sweep *sweep)
{
    return sweep->discipline->poll_part;
}

static bool target_at(const struct sweep *sweep, size_t rank,
                      struct poll_target *target)
{
    *target = (struct poll_target){0};
    return part_of(sweep)->target != NULL ? part_of(sweep)->target(rank, target)
                                          : rank == 0;
}

static usec character_time(const struct poll_probe *probe, const struct sweep *sweep)
{
    struct framing framing = sweep->discipline->framing(&sweep->line);

    /* A UART carries a synchronous line's characters with start and stop bits. */
    framing.stop_bits = GREATER(framing.stop_bits, 1);
    return usec_later(framing_character_time(&framing),
                      probe->speedless &&
                              probe->clear_at < probe->began_at + GENTLE_TIME
                          ? GENTLE_CHARACTER
                          : 0);
}

static usec call_time(const struct poll_probe *probe, const struct sweep *sweep)
{
    return (usec)(sweep->call_length + 1) * character_time(probe, sweep) +
           (part_of(sweep)->may_hurry ? CALL_GAP : part_of(sweep)->patience);
}

static void measure(struct sweep *sweep)
{
    struct poll_exchange exchange = {.line = &sweep->line};

    for (size_t rank = 0; target_at(sweep, rank, &exchange.target); rank++) {
        if (!poll_range_holds(&sweep->range, &exchange.target))
            continue;
        if (sweep->calls++ == 0)
            part_of(sweep)->call(&exchange);
        sweep->end = rank + 1;
    }
    sweep->call_length = exchange.say.length;
    buffer_free(&exchange.say);
}

/* Past the first few, a speed is one that the manual lists and hardly anyone used. */
static double likelihood(const struct poll_straps *straps, int place)
{
    return straps->likelihood / (place < COMMON_SPEEDS ? place + 6.0 : 100.0);
}

static bool add_sweeps(struct poll_probe *probe, const struct discipline *discipline,
                       const char *addresses, struct error *error)
{
    for (const struct poll_straps *straps = discipline->poll_part->straps;
         straps->speeds != NULL; straps++) {
        for (int i = 0; straps->speeds[i] > 0 && (i == 0 || !probe->speedless); i++) {
            struct sweep sweep = {discipline, straps,
                                  .likelihood = likelihood(straps, i)};

            if (!poll_range_init(&sweep.range, discipline, addresses, error)) {
                poll_range_free(&sweep.range);
                return false;
            }
            poll_line_init(&sweep.line, discipline, straps->speeds[i], straps->keys);
            measure(&sweep);
            sweep.usual =
                addresses != NULL || part_of(&sweep)->usual == 0
                    ? sweep.end
                    : part_of(&sweep)->usual * (i == 0 ? USUAL_SPEED_REACH : 1);
            probe->sweeps =
                xrealloc(probe->sweeps, probe->sweep_count + 1, sizeof sweep);
            probe->sweeps[probe->sweep_count++] = sweep;
        }
    }
    return true;
}

struct poll_probe *poll_probe_new(const struct discipline *(*disciplines)(size_t place),
                                  const struct poll_limits *limits, usec now,
                                  struct error *error)
{
    struct poll_probe *probe = xcalloc(1, sizeof *probe);
    const struct discipline *row;
    struct error why = {""};

    probe->speedless = limits->speedless;
    probe->is_named = limits->terminal != NULL;
    probe->is_bounded = limits->addresses == NULL;
    probe->began_at = probe->stage_at = probe->turn_at = probe->clear_at = now;
    for (size_t i = 0; (row = disciplines(i)) != NULL; i++) {
        if (row->poll_part == NULL ||
            (probe->is_named && strcmp(row->terminal, limits->terminal) != 0) ||
            (limits->addresses != NULL && row->parse_address == NULL))
            continue;
        if (!add_sweeps(probe, row, limits->addresses, error) &&
            strstr(why.text, error->text) == NULL)
            error_set(&why, "%s%s%s", why.text, why.text[0] != '\0' ? "; " : "",
                      error->text);
    }
    if (probe->sweep_count > 0) {
        probe->sweep = probe->sweeps;
        return probe;
    }
    if (why.text[0] != '\0')
        error_set(error, "cannot poll \"%s\": %s", limits->addresses, why.text);
    else
        error_set(error, "a %s is not polled",
                  probe->is_named ? limits->terminal : "terminal");
    poll_probe_free(probe);
    return NULL;
}

void poll_probe_free(struct poll_probe *probe)
{
    if (probe == NULL)
        return;
    poll_greeting_free(probe->greeting);
    for (size_t i = 0; i < probe->sweep_count; i++) {
        line_settings_free(&probe->sweeps[i].line);
        poll_range_free(&probe->sweeps[i].range);
    }
    buffer_free(&probe->exchange.heard);
    buffer_free(&probe->exchange.say);
    buffer_free(&probe->exchange.kept);
    buffer_free(&probe->sent);
    buffer_free(&probe->pending);
    buffer_free(&probe->answered);
    buffer_free(&probe->finding.messages);
    buffer_free(&probe->finding.notes);
    free(probe->finding.addresses);
    free(probe->sweeps);
    free(probe);
}

/* The line. */

static size_t echo_length(const struct poll_probe *probe)
{
    const struct buffer *heard = &probe->exchange.heard;
    const size_t length = LESSER(heard->length, probe->sent.length);

    return (probe->echoes || length == probe->sent.length) &&
                   memcmp(buffer_bytes(heard), buffer_bytes(&probe->sent), length) == 0
               ? length
               : 0;
}

static bool has_answer(const struct poll_probe *probe)
{
    return probe->exchange.heard.length > echo_length(probe);
}

static void forget_line(struct poll_probe *probe)
{
    buffer_clear(&probe->exchange.heard);
    buffer_clear(&probe->sent);
}

static void transmit(struct poll_probe *probe, usec now, struct buffer *out)
{
    struct buffer *say = &probe->exchange.say;

    buffer_add(out, buffer_bytes(say), say->length);
    buffer_add(&probe->sent, buffer_bytes(say), say->length);
    probe->clear_at = now + (usec)say->length * character_time(probe, probe->sweep);
    buffer_clear(say);
}

static usec patience(const struct poll_probe *probe)
{
    const usec longest = part_of(probe->sweep)->patience;

    if (probe->exchange.patience > 0)
        return probe->exchange.patience;
    return probe->delay > 0 && part_of(probe->sweep)->may_hurry
               ? usec_earlier(longest, 2 * probe->delay + ANSWER_GAP)
               : longest;
}

static usec deadline(const struct poll_probe *probe)
{
    const usec character = character_time(probe, probe->sweep);

    if (probe->state == OVER)
        return NEVER;
    if (probe->state == CHOOSING)
        return probe->clear_at;
    if (probe->state == HURRYING)
        return probe->clear_at + character + CALL_GAP;
    if (!has_answer(probe))
        return probe->clear_at + 2 * character + patience(probe);
    return usec_earlier(usec_later(probe->clear_at, probe->heard_at) + 3 * character +
                            ANSWER_GAP,
                        probe->clear_at + patience(probe) + LONGEST_ANSWER * character);
}

void poll_probe_receive(struct poll_probe *probe, const uint8_t *bytes, size_t length,
                        usec now)
{
    struct buffer *heard = &probe->exchange.heard;
    const bool had_answer = has_answer(probe);

    if (probe->greeting != NULL) {
        poll_greeting_receive(probe->greeting, bytes, length, now);
        return;
    }
    if (heard->length < probe->sent.length + LONGEST_ANSWER)
        buffer_add(heard, bytes, length);
    probe->heard_at = now;
    if (probe->state == TALKING && !had_answer && has_answer(probe))
        probe->delay = usec_later(probe->delay, now - probe->clear_at);
}

/* Targets. */

static bool has_answered(const struct poll_probe *probe,
                         const struct poll_target *target)
{
    const struct poll_target *list = (const void *)buffer_bytes(&probe->answered);

    for (size_t i = 0; i < probe->answered.length / sizeof *list; i++)
        if (list[i].is_unit == target->is_unit &&
            strcmp(list[i].address, target->address) == 0)
            return true;
    return false;
}

static bool is_wanted(const struct poll_probe *probe, const struct poll_target *target)
{
    return (!probe->among_neighbours ||
            target->address[0] == probe->finding.addresses[0][0]) &&
           poll_range_holds(&probe->sweep->range, target) &&
           !has_answered(probe, target);
}

/* Moves the sweep on to its next target, if it has one. */
static bool peek(struct poll_probe *probe, struct poll_target *target)
{
    struct sweep *sweep = probe->sweep;

    for (; sweep->rank < sweep->end; sweep->rank++)
        if (target_at(sweep, sweep->rank, target) && is_wanted(probe, target))
            return true;
    return false;
}

static void call(struct poll_probe *probe, const struct poll_target *target,
                 enum state state)
{
    struct poll_exchange *exchange = &probe->exchange;

    if (probe->state != HURRYING)
        forget_line(probe);
    exchange->line = &probe->sweep->line;
    exchange->finding = &probe->finding;
    exchange->is_named = probe->is_named;
    exchange->target = *target;
    exchange->step = 0;
    exchange->named[0] = '\0';
    buffer_clear(&exchange->kept);
    part_of(probe->sweep)->call(exchange);
    probe->state = state;
}

static void expect(struct poll_probe *probe, const struct poll_target *target)
{
    if (is_wanted(probe, target))
        buffer_add(&probe->pending, target, sizeof *target);
}

/* Verdicts. */

static void add_station(struct poll_probe *probe, const char *address, usec now)
{
    struct poll_finding *finding = &probe->finding;
    const struct sweep *sweep = probe->sweep;

    finding->addresses = xrealloc(finding->addresses, finding->count + 1, ADDRESS_SIZE);
    memcpy(finding->addresses[finding->count++], address, ADDRESS_SIZE);
    if (finding->count > 1)
        return;
    finding->discipline = sweep->discipline;
    finding->speed = sweep->line.speed;
    for (const struct setting_value *row = sweep->straps->keys; row->key != NULL; row++)
        poll_finding_set(finding, row->key, row->value);
    probe->stage_at = now;
    probe->among_neighbours = part_of(sweep)->member == NULL;
    probe->survey_rank = sweep->rank;
}

static void on_present(struct poll_probe *probe, usec now)
{
    const struct poll_exchange *exchange = &probe->exchange;
    const struct poll_part *part = part_of(probe->sweep);
    struct poll_target member = {0};

    /* Another may have answered among the same hurried calls. */
    if (probe->suspects > 0)
        probe->sweep->rank = probe->hurried[probe->hurried_count - probe->suspects];
    probe->suspects = probe->hurried_count = 0;
    buffer_add(&probe->answered, &exchange->target, sizeof exchange->target);
    if (!exchange->target.is_unit) {
        add_station(probe, exchange->target.address, now);
    } else if (exchange->named[0] != '\0') {
        memcpy(member.address, exchange->named, ADDRESS_SIZE);
        expect(probe, &member);
    } else {
        for (size_t i = 0; part->member(exchange->target.address, i, member.address);
             i++)
            expect(probe, &member);
    }
}

static void drop_sweep(struct poll_probe *probe)
{
    struct poll_finding *finding = &probe->finding;

    probe->sweep->rank = probe->sweep->end;
    probe->suspects = probe->hurried_count = 0;
    probe->among_neighbours = false;
    probe->stage_at = probe->began_at;
    buffer_clear(&probe->pending);
    buffer_clear(&probe->answered);
    finding->discipline = NULL;
    finding->count = 0;
    memset(finding->keys, 0, sizeof finding->keys);
}

static void judge(struct poll_probe *probe, usec now)
{
    struct poll_exchange *exchange = &probe->exchange;
    /* What is left of a damaged echo must not pass for an answer. */
    const size_t echo = probe->echoes
                            ? LESSER(exchange->heard.length, probe->sent.length)
                            : echo_length(probe);

    probe->echoes |= echo > 1;
    buffer_consume(&exchange->heard, echo);
    exchange->patience = 0;

    const size_t heard = exchange->heard.length;
    const enum poll_verdict verdict = part_of(probe->sweep)->judge(exchange);

    forget_line(probe);
    if (verdict == POLL_GO_ON)
        return;
    if (verdict == POLL_PRESENT)
        on_present(probe, now);
    else
        probe->finding.strays += heard;
    if (verdict == POLL_FOREIGN)
        drop_sweep(probe);
    probe->state = exchange->say.length > 0 ? SETTLING : CHOOSING;
}

/* Whatever was heard answers a call that was made no longer ago than its patience. */
static void settle(struct poll_probe *probe)
{
    const usec reach = part_of(probe->sweep)->patience / call_time(probe, probe->sweep);

    if (probe->suspects == 0) {
        if (!has_answer(probe))
            probe->hurried_count = 0;
        probe->suspects = LESSER(probe->hurried_count, (size_t)reach + 3);
    }
    probe->state = CHOOSING;
}

/* Turns. */

static bool is_out_of_time(const struct poll_probe *probe, usec now)
{
    return probe->is_bounded && !probe->among_neighbours &&
           now >=
               probe->stage_at + (probe->finding.count > 0 ? SURVEY_TIME : SEARCH_TIME);
}

static bool is_turn_over(const struct poll_probe *probe, usec now)
{
    const struct sweep *sweep = probe->sweep;

    if (is_out_of_time(probe, now))
        return true;
    /* With no speed to keep them out, others' calls would swamp a slow terminal. */
    if (probe->finding.count > 0 || (probe->speedless && !part_of(sweep)->may_hurry))
        return false;
    return now >= probe->turn_at + TURN_TIME;
}

static double claim(const struct poll_probe *probe, const struct sweep *sweep)
{
    const usec first = call_time(probe, sweep) + part_of(sweep)->patience;

    return (double)(sweep->spent + (probe->speedless ? 0 : first)) / sweep->likelihood;
}

static void end_search(struct poll_probe *probe, bool is_whole)
{
    struct poll_finding *finding = &probe->finding;

    probe->state = OVER;
    if (!is_whole)
        poll_finding_note(finding,
                          "Only the likelier addresses were polled; --address names "
                          "others.");
    if (finding->count > 0 && probe->speedless)
        poll_finding_note(finding, "This port has no speed to try, so the speed is "
                                   "only the terminal's usual one.");
    if (finding->count == 0 && probe->echoes)
        poll_finding_note(finding, "The polls came back: the line has two wires, or a "
                                   "loop-back plug.");
}

static void next_turn(struct poll_probe *probe, usec now)
{
    struct sweep *best = NULL;

    if (probe->among_neighbours) {
        probe->among_neighbours = false;
        probe->sweep->rank = probe->survey_rank;
        probe->stage_at = now;
        return;
    }
    if (probe->finding.count > 0) {
        end_search(probe, probe->sweep->rank == probe->sweep->end);
        return;
    }
    if (probe->answered.length > 0)
        poll_finding_note(&probe->finding,
                          "A %s's control unit answered at %g bit/s, but none of its "
                          "stations did. Are they switched on?",
                          probe->sweep->discipline->terminal, probe->sweep->line.speed);
    probe->sweep->spent +=
        (now - probe->turn_at) *
        (probe->sweep->rank > probe->sweep->usual ? UNUSUAL_COST : 1);
    for (struct sweep *sweep = probe->sweeps;
         sweep < probe->sweeps + probe->sweep_count; sweep++)
        if (sweep->rank < sweep->end &&
            (best == NULL || claim(probe, sweep) < claim(probe, best)))
            best = sweep;
    if (best == NULL || is_out_of_time(probe, now)) {
        end_search(probe, best == NULL);
        return;
    }
    probe->sweep = best;
    probe->turn_at = now;
    probe->delay = 0;
    buffer_clear(&probe->answered);
}

static void hurry(struct poll_probe *probe, const struct poll_target *target)
{
    if (probe->hurried_count == REMEMBERED_CALLS)
        memmove(probe->hurried, probe->hurried + 1,
                --probe->hurried_count * sizeof probe->hurried[0]);
    probe->hurried[probe->hurried_count++] = probe->sweep->rank++;
    call(probe, target, HURRYING);
}

static void go_on_hurrying(struct poll_probe *probe, usec now)
{
    struct poll_target target;

    if (!has_answer(probe) && !is_turn_over(probe, now) && peek(probe, &target))
        hurry(probe, &target);
    else
        probe->state = SETTLING;
}

static void choose(struct poll_probe *probe, usec now)
{
    struct sweep *sweep = probe->sweep;
    struct poll_target target;

    if (probe->pending.length > 0) {
        memcpy(&target, buffer_bytes(&probe->pending), sizeof target);
        buffer_consume(&probe->pending, sizeof target);
        call(probe, &target, TALKING);
    } else if (probe->suspects > 0) {
        target_at(sweep, probe->hurried[--probe->hurried_count], &target);
        if (--probe->suspects == 0)
            probe->hurried_count = 0;
        call(probe, &target, TALKING);
    } else if (is_turn_over(probe, now) || !peek(probe, &target)) {
        next_turn(probe, now);
    } else if (part_of(sweep)->may_hurry &&
               sweep->rank >= (part_of(sweep)->member != NULL ? 1 : UNHURRIED_CALLS) &&
               sweep->calls > FEW_CALLS) {
        hurry(probe, &target);
    } else {
        sweep->rank++;
        call(probe, &target, TALKING);
    }
}

usec poll_probe_advance(struct poll_probe *probe, usec now, struct buffer *out)
{
    if (probe->greeting != NULL)
        return poll_greeting_advance(probe->greeting, now, out);
    while (deadline(probe) <= now) {
        const enum state state = probe->state;

        if (state == CHOOSING)
            choose(probe, now);
        else if (state == HURRYING)
            go_on_hurrying(probe, now);
        else if (state == SETTLING)
            settle(probe);
        else
            judge(probe, now);
        if (state == TALKING || probe->exchange.say.length > 0)
            transmit(probe, now, out);
    }
    return deadline(probe);
}

struct framing poll_probe_framing(const struct poll_probe *probe)
{
    return probe->sweep->discipline->framing(&probe->sweep->line);
}

void poll_probe_refuse(struct poll_probe *probe, usec now)
{
    const struct framing framing = poll_probe_framing(probe);

    poll_finding_note(
        &probe->finding,
        "The port cannot do %g bit/s with %d bits, so that was not tried.",
        framing.speed, framing.data_bits);
    drop_sweep(probe);
    probe->state = CHOOSING;
    probe->clear_at = now;
}

static usec sweep_time_left(const struct poll_probe *probe, const struct sweep *sweep)
{
    if (sweep->rank >= sweep->end)
        return 0;
    return part_of(sweep)->patience + call_time(probe, sweep) * (usec)sweep->calls *
                                          (usec)(sweep->end - sweep->rank) /
                                          (usec)sweep->end;
}

struct poll_progress poll_probe_progress(const struct poll_probe *probe, usec now)
{
    const struct sweep *sweep = probe->sweep;
    const char *procedure = sweep->discipline->procedure;
    const bool has_found = probe->finding.count > 0;
    const usec elapsed = now - probe->stage_at;
    struct poll_progress progress = {.done = 1};

    snprintf(progress.trying, sizeof progress.trying, "%s %s, %g bit/s",
             sweep->discipline->terminal, procedure != NULL ? procedure : "polling",
             sweep->line.speed);
    if (probe->state == OVER)
        return progress;
    for (size_t i = 0; i < probe->sweep_count; i++)
        if (!has_found || &probe->sweeps[i] == sweep)
            progress.left += sweep_time_left(probe, &probe->sweeps[i]);
    if (probe->is_bounded)
        progress.left = usec_earlier(
            progress.left, usec_later(0, (has_found ? SURVEY_TIME : SEARCH_TIME) -
                                             (probe->among_neighbours ? 0 : elapsed)));
    progress.left += (usec)(probe->pending.length / sizeof(struct poll_target)) *
                     (call_time(probe, sweep) + patience(probe));
    progress.done = (double)elapsed / (double)(elapsed + progress.left + 1);
    return progress;
}

const struct poll_finding *poll_probe_finding(const struct poll_probe *probe)
{
    return &probe->finding;
}

void poll_probe_greet(struct poll_probe *probe, const char *text, usec now)
{
    probe->state = OVER;
    if (probe->finding.count > 0 && probe->greeting == NULL)
        probe->greeting = poll_greeting_new(&probe->finding, text, now);
}
