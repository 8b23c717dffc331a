#include "support/noisy.h"

#include <stdio.h>
#include <stdlib.h>

#include "code/ascii.h"
#include "util/alloc.h"

enum {
    LONGEST_MESSAGE = 48
};

static const struct noisy_plan *plan;
static struct noisy_result result;
static uint64_t seed;

static bool could_deceive(uint8_t stray)
{
    return stray == plan->ack || ascii_is_one_of(stray & ASCII_BITS, "\1\2\3");
}

static void noise(uint8_t byte, bool inbound, struct buffer *arrives)
{
    static uint64_t carried[2];
    static uint64_t last_hit[2];
    const uint64_t place = carried[inbound]++;

    if (random_below(&seed, plan->odds) != 0) {
        buffer_add_byte(arrives, byte);
        return;
    }
    const uint8_t stray = byte ^ (1 + random_below(&seed, 255));
    const uint32_t kind = random_below(&seed, 3);
    const bool is_close = place - last_hit[inbound] < LONGEST_MESSAGE;

    if (plan->detectable && (is_close || could_deceive(stray))) {
        buffer_add_byte(arrives, byte);
        return;
    }
    result.hits++;
    result.close_hits += is_close;
    last_hit[inbound] = place;
    if (kind == 0)
        return;
    buffer_add_byte(arrives, stray);
    result.forged_acks += stray == plan->ack;
    if (kind == 1)
        buffer_add_byte(arrives, byte);
}

/* Each line says whose it is and which, and so shows any change. */
static const char *line_for(char direction, size_t station, int number)
{
    static char line[LONGEST_MESSAGE];
    uint64_t mix = (uint64_t)station << 32 | (uint32_t)number;

    snprintf(line, sizeof line, "%c%d OF %zu IS %u", direction, number, station,
             random_below(&mix, 1000000));
    return line;
}

/* Beside its own lines, a display's host writes what was typed, and a status row. */
static bool is_display_extra(const char *line, size_t station, int number)
{
    const char *terminal = bench.settings.discipline->terminal;
    const bool is_typing = strcmp(line, line_for('I', station, number)) == 0;

    if (strcmp(terminal, "3270") == 0)
        return is_typing || strcmp(line, "   FEPD") == 0;
    return is_typing && strcmp(terminal, "td820") == 0;
}

static void tally(struct noisy_count *count, char direction, size_t station,
                  const struct buffer *record, int sent)
{
    char *copy = xstrdup(buffer_text(record));
    int next = 0;

    for (char *rest = copy, *line; (line = strtok_r(rest, "\n", &rest)) != NULL;) {
        const int number = (int)strtol(line + 1, NULL, 10);

        if (direction == 'O' && is_display_extra(line, station, number))
            continue;
        if (strcmp(line, line_for(direction, station, number)) != 0) {
            count->altered++;
        } else if (number < next) {
            count->repeated++;
        } else {
            count->arrived++;
            count->lost += number - next;
            next = number + 1;
        }
    }
    count->lost += sent - next;
    free(copy);
}

static bool is_finished(void)
{
    for (size_t i = 0; i < sim_line_size(bench.sim_line); i++)
        if (bench.stations[i]->station.output.bytes > 0)
            return false;
    return sim_line_all_sent(bench.sim_line);
}

static void print_count(const char *direction, const struct noisy_count *count)
{
    printf("  %s: %d arrived, %d lost, %d repeated, %d altered unseen\n", direction,
           count->arrived, count->lost, count->repeated, count->altered);
}

static void print_result(void)
{
    printf("%s: %d bytes hit, %d close to another, %d forged ACKs\n", plan->name,
           result.hits, result.close_hits, result.forged_acks);
    print_count("in", &result.in);
    print_count("out", &result.out);
    printf("  faults:");
    for (size_t i = 0; i < FAULT_KINDS; i++)
        printf(" %s %ju", fault_names[i], (uintmax_t)bench.circuit.faults[i]);
    printf("\n");
    fflush(stdout);
}

static void make_traffic(int *entered, int *queued)
{
    const uint32_t stations = sim_line_size(bench.sim_line);

    for (int in = 1, out = 0; in <= plan->inbound; in++) {
        const size_t from = random_below(&seed, stations);

        ck_assert(sim_line_enter(bench.sim_line, sim_line_station(bench.sim_line, from),
                                 line_for('I', from, entered[from]++), bench.now));
        for (; out < in * plan->outbound / plan->inbound; out++) {
            const size_t to = random_below(&seed, stations);

            bench_queue(bench.stations[to], line_for('O', to, queued[to]++));
            bench_queue(bench.stations[to], "\n");
        }
        bench_wait(plan->interval);
    }
}

struct noisy_result noisy_run(const struct noisy_plan *chosen)
{
    const size_t stations = sim_line_size(bench.sim_line);
    int *entered = xcalloc(stations, sizeof *entered);
    int *queued = xcalloc(stations, sizeof *queued);

    plan = chosen;
    seed = plan->seed;
    bench.noise = noise;
    bench_start();
    make_traffic(entered, queued);
    for (const usec end = bench.now + HOUR; !is_finished() && bench.now < end;)
        bench_wait(SECOND);
    for (size_t i = 0; i < stations; i++) {
        tally(&result.in, 'I', i, &bench.stations[i]->input, entered[i]);
        tally(&result.out, 'O', i, &sim_line_station(bench.sim_line, i)->heard,
              queued[i]);
    }
    free(entered);
    free(queued);
    print_result();
    return result;
}
