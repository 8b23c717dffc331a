#include <stdlib.h>

#include "discipline/scheduler.h"
#include "support/bench.h"

#define POLL_TIME (600 * MILLISECOND)

enum {
    STATIONS = 26
};

static struct scheduler *scheduler;
static bool dead[STATIONS];
static bool busy[STATIONS];
static int polls[STATIONS];
static int selects[STATIONS];
static usec served_at[STATIONS];
static usec longest_gap[STATIONS];
static usec wasted;

static void start(usec pause)
{
    static struct poll_options options = {.retry = {3 * SECOND, 3}};

    options.pause = pause;
    bench_line("2740", NULL, "");
    for (int i = 0; i < STATIONS; i++)
        bench_add(ROLE_STATION, "");
    scheduler = scheduler_new(&bench.circuit, &options, 800 * MILLISECOND, 10 * SECOND);
}

static void serve(const struct scheduled_job *job)
{
    const size_t i = job->station;

    if (served_at[i] != 0)
        longest_gap[i] = usec_later(longest_gap[i], bench.now - served_at[i]);
    served_at[i] = bench.now;
    (job->kind == JOB_POLL ? polls : selects)[i]++;
    bench.circuit.wire.clear_at = bench.now + 200 * MILLISECOND;
    if (dead[i]) {
        wasted += 200 * MILLISECOND + job->timeout;
        bench.now += 200 * MILLISECOND + job->timeout;
        scheduler_done(scheduler, OUTCOME_SILENT, bench.now);
        return;
    }
    bench.now += POLL_TIME;
    scheduler_answered(scheduler, bench.now);
    scheduler_done(scheduler, busy[i] ? OUTCOME_ACTIVE : OUTCOME_IDLE, bench.now);
}

static void run(usec duration)
{
    for (const usec end = bench.now + duration; bench.now < end;) {
        const struct scheduled_job job = scheduler_next(scheduler, bench.now);

        if (job.kind == JOB_WAIT)
            bench.now = job.until;
        else
            serve(&job);
    }
}

TEST(active_stations_are_favoured_and_none_starves)
{
    start(0);
    busy[3] = busy[20] = true;
    run(HOUR);
    ck_assert_int_ge(polls[3], 4 * polls[0]);
    for (int i = 0; i < STATIONS; i++)
        ck_assert_int_le(longest_gap[i], (STATIONS * 3 / 2 + 1) * POLL_TIME);
}

TEST(dead_stations_cost_little_and_are_still_tried_each_minute)
{
    start(0);
    dead[0] = dead[7] = dead[8] = true;
    run(HOUR);
    ck_assert_int_le(wasted, HOUR / 10);
    ck_assert_int_le(longest_gap[7], MINUTE);
    dead[7] = false;
    run(MINUTE);
    ck_assert(!station_is_silent(&bench.stations[7]->station));
    ck_assert(station_is_silent(&bench.stations[8]->station));
}

TEST(endless_output_takes_turns_with_polls)
{
    start(0);
    bench_queue(bench.stations[1], "never taken");
    bench_queue(bench.stations[2], "never taken");
    run(100 * STATIONS * POLL_TIME);
    ck_assert_int_ge(polls[25], 49);
    ck_assert_int_le(abs(selects[1] - selects[2]), 1);
    ck_assert_int_ge(selects[1], 600);
}

TEST(rounds_are_a_pause_apart_but_output_does_not_wait)
{
    start(MINUTE);
    run(STATIONS * POLL_TIME);
    ck_assert_int_eq(scheduler_next(scheduler, bench.now).until, bench.now + MINUTE);
    bench_queue(bench.stations[5], "now");
    ck_assert_int_eq(scheduler_next(scheduler, bench.now).kind, JOB_SELECT);
}

TEST(the_cycle_is_one_round_of_the_live_stations_with_its_pause)
{
    start(5 * SECOND);
    run(10 * MINUTE);
    ck_assert_int_eq(bench.circuit.poll_cycle, STATIONS * POLL_TIME + 5 * SECOND);
    for (int i = 0; i < STATIONS; i++)
        dead[i] = true;
    run(HOUR);
    ck_assert_int_eq(bench.circuit.poll_cycle, 0);
}

TEST(polls_are_counted_and_selections_are_not)
{
    uint64_t total = 0;

    start(0);
    dead[4] = true;
    bench_queue(bench.stations[1], "never taken");
    run(10 * MINUTE);
    for (int i = 0; i < STATIONS; i++)
        total += (uint64_t)polls[i];
    ck_assert_int_gt(selects[1], 0);
    ck_assert_uint_eq(bench.circuit.polls, total);
}

TEST(a_line_with_nobody_to_poll_sleeps)
{
    start(0);
    for (int i = 0; i < STATIONS; i++)
        bench.stations[i]->station.disabled = true;
    const struct scheduled_job job = scheduler_next(scheduler, bench.now);
    ck_assert_int_eq(job.kind, JOB_WAIT);
    ck_assert_int_eq(job.until, NEVER);
}
