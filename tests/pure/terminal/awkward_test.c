/*
 * Every terminal, procedure and strap against an awkward operator, under seeds.
 * FEPD_SEEDS=50 tries that many; FEPD_FIRST_SEED says where they begin.
 *
 * In each turn an operator enters a line, while the host sends one at any moment. Then
 * the mishaps cease, and the operator enters a second line. What was typed must arrive,
 * what was sent must be printed once, no terminal may complain, and all must be over
 * within the hour. A mishap excuses this much, in its own turn
 * and at its own station:
 *
 * - Either kind: the first line may lose characters or be divided, and the host's line
 *   may wait for the second. Nothing may arrive that was not typed, and the second line
 *   must arrive whole.
 * - ATTN, BREAK or PA1, if the host reported it: the host's line may be cut short.
 * - A power cut: the host's line may be printed again. It may lose characters only if
 *   the procedure has no acknowledgement of text. If no host can see the cut, the
 * second line may be refused, whole, with a request to type it again.
 *
 * A pause excuses nothing, unless the terminal itself drops out. Then a line may be
 * divided there, and with checking it may lose the part that was never checked.
 */
#include <assert.h>
#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>

#include "discipline/controller.h"
#include "support/bench.h"
#include "util/alloc.h"

enum {
    TURNS = 4,
    MOST_STATIONS = 3,
    MOST_STRAPS = 8,
    LINE_SIZE = 40,
};

enum trait {
    ONE_CASE = 1,
    ACKNOWLEDGED = 2, /* the terminal says that it has each block */
    TAKES_TURNS = 4,  /* the host cannot print until the operator gives up the line */
    BIDS = 8,         /* the operator asks for the keyboard with ATTN */
    CONTENDS = 16,  /* two terminals may call at once, which the procedure allows for */
    DROPS_OUT = 32, /* the terminal ends its message if its operator pauses */
};

struct row {
    const char *terminal;
    const char *procedure;
    const char *addresses; /* NULL for one station that has none */
    unsigned traits;
    const char *shared; /* keys that are both the line's and the simulator's */
    const char *line_keys;
    const char *station_keys;
    const char *straps;
};

#define IBM_2741 "2741", NULL, NULL
#define STATION_CONTROL "2740", "station-control", "A B", DROPS_OUT
#define CONTENTION "2740", "contention", NULL
#define TRANSMIT_CONTROL "2740", "transmit-control", NULL, DROPS_OUT
#define TTY "tty", "direct", NULL, ONE_CASE
#define TMX_424 "tty", "tmx424", NULL, ONE_CASE
#define MULTIPOINT "td820", "multipoint", "1A 1B", ACKNOWLEDGED
#define DEDICATED "td820", "dedicated", "1A", ACKNOWLEDGED
#define SWITCHED "td820", "switched", "1A", ACKNOWLEDGED
#define IBM_2260 "td820", "2260", "1A 1B", ACKNOWLEDGED
#define TD820_BSC "td820", "bsc", "0:0 1:0", ACKNOWLEDGED
#define IBM_3270 "3270", "bsc", "0:0 0:1 1:0", ACKNOWLEDGED

static const struct row rows[] = {
    {IBM_2741, TAKES_TURNS, .shared = "code=correspondence"},
    {IBM_2741, TAKES_TURNS, .shared = "code=ebcd"},
    {IBM_2741, TAKES_TURNS, .shared = "code=bcd", .station_keys = "pitch=12",
     .straps = "pitch=12"},
    {IBM_2741, TAKES_TURNS, .shared = "code=ebcd", .straps = "interrupt=no"},
    {IBM_2741, TAKES_TURNS | BIDS, .shared = "code=ebcd",
     .line_keys = "keyboard=locked"},
    {IBM_2741, TAKES_TURNS, .shared = "code=ebcd", .line_keys = "reverse-break=yes"},
    {"5100", NULL, NULL, TAKES_TURNS, .shared = "code=ebcd"},

    {STATION_CONTROL, .shared = ""},
    {STATION_CONTROL | ACKNOWLEDGED, .shared = "checking=yes"},
    {STATION_CONTROL | ACKNOWLEDGED, .shared = "checking=yes",
     .straps = "auto-eob=yes"},
    {STATION_CONTROL | ACKNOWLEDGED, .shared = "checking=yes", .straps = "model=2"},
    {CONTENTION, .shared = ""},
    {CONTENTION, ACKNOWLEDGED, .shared = "checking=yes code=correspondence"},
    {TRANSMIT_CONTROL, .shared = "code=ebcd"},
    {TRANSMIT_CONTROL | ACKNOWLEDGED, .shared = "checking=yes"},

    {TTY, .shared = "model=asr33"},
    {TTY, .shared = "model=asr33", .line_keys = "echo=yes", .straps = "enter=cr-lf"},
    {TTY, .shared = "model=asr33", .line_keys = "echo=no local-copy=yes",
     .straps = "duplex=local"},
    {TTY, .shared = "model=asr33", .line_keys = "echo=no half-duplex=yes",
     .straps = "duplex=loop enter=cr-lf"},
    {TTY, .shared = "model=asr33", .line_keys = "local-copy=yes",
     .straps = "duplex=local enter=cr open-when-off=yes"},
    {TTY, .shared = "model=asr33", .line_keys = "half-duplex=yes",
     .straps = "duplex=loop enter=lf-cr bare-answer-back=yes"},
    {TTY, .shared = "model=ksr35"},
    {TTY, .shared = "model=telex", .line_keys = "half-duplex=yes",
     .straps = "duplex=loop enter=cr-cr-lf"},
    {TTY, .shared = "model=telex speed=100",
     .straps = "expect-echo=no return-time=400ms width=40", .line_keys = "width=40"},
    {TTY, .shared = "model=telex", .line_keys = "echo=yes"},
    {TTY, .shared = "model=telex", .line_keys = "local-copy=yes",
     .straps = "duplex=local"},
    {TTY, .shared = "model=telex code=us-tty unshift-on-space=yes",
     .line_keys = "echo=yes"},
    {TMX_424, .shared = "model=asr33"},
    {TMX_424, .shared = "model=ksr35", .straps = "enter=cr-lf"},
    {TMX_424, .shared = "model=telex"},

    {MULTIPOINT, .shared = ""},
    {MULTIPOINT, .shared = "transmission-numbers=yes"},
    {MULTIPOINT, .shared = "synchronous=yes"},
    {MULTIPOINT, .line_keys = "fast-select=yes"},
    {MULTIPOINT | CONTENDS, .line_keys = "contention=yes"},
    {MULTIPOINT, .straps = "echo=yes"},
    {MULTIPOINT, .straps = "auto-receive=yes"},
    {MULTIPOINT, .straps = "store-cr=no"},
    {MULTIPOINT, .station_keys = "group-poll=G1", .straps = "group-poll=G1"},
    {MULTIPOINT, .station_keys = "model=td821", .straps = "model=td821"},
    {MULTIPOINT, .station_keys = "transmit-range=home-to-cursor clears-on-receive=yes",
     .straps = "transmit=home-to-cursor soh-clears=yes"},
    {MULTIPOINT, .station_keys = "transmit-range=cursor-to-end",
     .straps = "transmit=cursor-to-end"},
    {DEDICATED, .shared = ""},
    {DEDICATED, .shared = "transmission-numbers=yes", .straps = "echo=yes"},
    {SWITCHED, .shared = ""},
    {IBM_2260, .shared = ""},
    {IBM_2260, .line_keys = "acknowledge=stx-eot"},
    {IBM_2260, .line_keys = "acknowledge=stx-eot-eot group-poll=yes"},
    {TD820_BSC, .shared = "code=ebcdic"},
    {TD820_BSC, .shared = "code=ascii framing=bare", .line_keys = "general-poll=yes"},

    {IBM_3270, .shared = "code=ebcdic"},
    {IBM_3270, .shared = "code=ascii", .line_keys = "general-poll=no"},
    {IBM_3270, .shared = "code=ebcdic", .line_keys = "transparent=yes"},
    {IBM_3270, .shared = "code=ebcdic framing=bare"},
    {IBM_3270, .shared = "framing=bare", .straps = "general-poll=silence"},
    {IBM_3270, .straps = "general-poll=eot"},
    {IBM_3270, .straps = "refuse-ff=yes ack-poll=yes device-end=no"},
    {IBM_3270, .straps = "wack=yes report-off=yes"},
    {IBM_3270, .straps = "device-end=no report-off=no"},
};

static const char *const tempers[] = {
    "human=yes pauses=yes",
    "human=yes fumbles=yes ragged-breaks=yes",
    "human=yes fumbles=yes power-cuts=yes",
};

/* The two sides have different signs, so that neither can pass for the other. Nobody
 * types 9 or #, which is how a stray (D) would show. */
static const char typed_signs[] = "abcghijkABCGHIJK1234,";
static const char sent_signs[] = "qstuvwxyzQSTUVWXYZ5678/";

static const struct row *row;
static uint64_t chance;
static char trial[256]; /* what a failure says first */

#define require(condition, format, ...)                                                \
    do {                                                                               \
        if (!(condition))                                                              \
            ck_abort_msg("%s: " format, trial, __VA_ARGS__);                           \
    } while (0)

static const char *or_none(const char *keys)
{
    return keys != NULL ? keys : "";
}

static void add_terminal(const char *address, const char *temper, int seed)
{
    struct setting_value straps[MOST_STRAPS + 8] = {{0}};
    const bool names_procedure =
        strcmp(row->terminal, "2740") == 0 || strcmp(row->terminal, "td820") == 0;
    char *keys = xasprintf("seed=%d %s %s %s", seed, temper, or_none(row->shared),
                           or_none(row->straps));
    size_t count = 0;

    if (names_procedure)
        straps[count++] = (struct setting_value){"procedure", row->procedure};
    for (char *rest = keys, *value; (value = strtok_r(rest, " ", &rest)) != NULL;) {
        const char *key = strsep(&value, "=");

        straps[count++] = (struct setting_value){key, value};
    }
    bench_add_terminal(address, straps);
    free(keys);
}

static void add_station(const char *address, const char *temper, int seed)
{
    char *keys = xasprintf("%s%s %s", address[0] != '\0' ? "address=" : "", address,
                           or_none(row->station_keys));

    bench_add(ROLE_STATION, keys);
    add_terminal(address, temper, seed);
    free(keys);
}

static void set_up(const char *temper, int seed)
{
    static struct controllers controllers;
    /* Minutes of polling at full tilt would make this test slow. */
    const bool is_polled = row->addresses != NULL;
    char *keys = xasprintf("%s %s %s", is_polled ? "poll-pause=2s" : "",
                           or_none(row->shared), or_none(row->line_keys));
    char *addresses = xstrdup(or_none(row->addresses));

    bench_line(row->terminal, row->procedure, keys);
    if (bench.settings.discipline->controller != NULL)
        bench.circuit.controller = controller_join(&controllers, &bench.settings);
    for (char *rest = addresses; rest != NULL;)
        add_station(strsep(&rest, " "), temper, seed);
    free(addresses);
    free(keys);
}

static void make_line(char line[LINE_SIZE], const char *signs)
{
    const size_t length = 6 + random_below(&chance, LINE_SIZE - 6);

    for (size_t i = 0; i < length; i++) {
        const bool is_space = i % 2 == 1 && i + 1 < length && !random_below(&chance, 3);

        line[i] = is_space ? ' ' : signs[random_below(&chance, strlen(signs))];
        if (row->traits & ONE_CASE)
            line[i] = (char)toupper(line[i]);
    }
    line[length] = '\0';
}

/* Whether `part` is `whole` with characters left out, and perhaps divided. */
static bool is_remnant(const char *part, const char *whole)
{
    for (; *part != '\0'; part++)
        if (*part != '\n' && ((whole = strchr(whole, *part)) == NULL || !*whole++))
            return false;
    return true;
}

/* One station's part in a turn. */
struct part {
    struct sim *sim;
    struct bench_station *station;
    struct awkward temper;
    char first[LINE_SIZE];
    char second[LINE_SIZE];
    char sent[LINE_SIZE];
};

static bool had_mishap(const struct part *part)
{
    return part->sim->off_count + part->sim->fumble_count > 0;
}

static void check_input(const struct part *part)
{
    char *typed = xasprintf("%s\n%s\n", part->first, part->second);
    char *arrived = xstrdup(buffer_text(&part->station->input));
    const size_t length = strlen(arrived);
    const size_t tail = strlen(part->second) + 1;
    bool good;

    for (size_t i = 0; (row->traits & ONE_CASE) && i < length; i++)
        arrived[i] = (char)toupper(arrived[i]);
    if (part->sim->off_count > 0 && strstr(or_none(row->straps), "device-end=no") &&
        strstr(buffer_text(&part->sim->heard), "type the line again") && length == 0)
        good = true;
    else if (had_mishap(part))
        good = is_remnant(arrived, typed) && length >= tail &&
               strcmp(arrived + length - tail, strchr(typed, '\n') + 1) == 0;
    else if ((row->traits & DROPS_OUT) && part->sim->pause_count > 0)
        good = is_remnant(arrived, typed) &&
               ((row->traits & ACKNOWLEDGED) || is_remnant(typed, arrived));
    else
        good = strcmp(arrived, typed) == 0;
    require(good, "after %u cuts and %u fumbles, \"%s\" arrived as \"%s\"",
            part->sim->off_count, part->sim->fumble_count, typed, arrived);
    free(arrived);
    free(typed);
}

/* Keeps the host's own signs. It may also show the operator's again, and prompts. */
static void keep_sent_signs(const char *text, struct buffer *kept)
{
    for (; *text != '\0'; text++)
        if (strchr(sent_signs, *text) != NULL)
            buffer_add_byte(kept, (uint8_t)*text);
}

static void check_output(const struct part *part)
{
    const char *heard = buffer_text(&part->sim->heard);
    struct buffer printed = {0};
    struct buffer sent = {0};
    const bool stopped = part->sim->fumble_count > 0 && part->station->attentions > 0;
    bool good = stopped || strstr(heard, part->sent) != NULL;

    keep_sent_signs(heard, &printed);
    keep_sent_signs(part->sent, &sent);
    if (part->sim->rows == 0) { /* a screen may be painted again at any time */
        const size_t length = printed.length;
        const bool begins =
            strncmp(buffer_text(&printed), buffer_text(&sent), length) == 0;

        if (part->sim->off_count > 0)
            good = good || !(row->traits & ACKNOWLEDGED);
        else
            good = begins && (length == sent.length || stopped);
    }
    require(good, "after %u cuts and %u fumbles, \"%s\" was printed as \"%s\"",
            part->sim->off_count, part->sim->fumble_count, part->sent, heard);
    buffer_free(&printed);
    buffer_free(&sent);
}

static void check_complaints(struct sim *sim)
{
    char *copy = xstrdup(buffer_text(&sim->complaints));

    for (char *rest = copy, *line; (line = strtok_r(rest, "\n", &rest)) != NULL;)
        require((row->traits & CONTENDS) && strstr(line, "another station was sending"),
                "after %u cuts and %u fumbles, %s", sim->off_count, sim->fumble_count,
                line);
    free(copy);
}

static void describe_stuck(const struct part *parts, size_t count, struct buffer *text)
{
    for (size_t i = 0; i < count; i++) {
        const struct sim *sim = parts[i].sim;

        buffer_printf(text, " [%u cuts, %u fumbles, %zu keys and %zu bytes left: ",
                      sim->off_count, sim->fumble_count,
                      sim_line_typed_ahead(bench.sim_line, sim),
                      parts[i].station->station.output.bytes);
        sim->type->status(sim, text);
        buffer_add_byte(text, ']');
    }
}

/* Whether the keys are all struck and the power on, and perhaps the output gone. */
static bool is_over(const struct part *parts, size_t count, bool at_last)
{
    bool may_wait = (row->traits & TAKES_TURNS) != 0;

    for (size_t i = 0; i < count; i++)
        may_wait |= had_mishap(&parts[i]);
    for (size_t i = 0; i < count; i++)
        if (parts[i].sim->off ||
            sim_line_typed_ahead(bench.sim_line, parts[i].sim) > 0 ||
            (parts[i].station->station.output.bytes > 0 && (at_last || !may_wait)))
            return false;
    return !at_last || sim_line_all_sent(bench.sim_line);
}

static bool is_locked(const struct sim *sim)
{
    return sim_line_held_up(bench.sim_line, sim);
}

static void finish(const struct part *parts, size_t count, bool at_last)
{
    const usec end = bench.now + HOUR;
    struct buffer states = {0};

    while (!is_over(parts, count, at_last) && bench.now < end) {
        bench_wait(SECOND);
        if (bench.circuit.hang_up != NULL) { /* the operator dials again */
            bench.circuit.hang_up = NULL;
            bench_start();
        }
        if ((row->traits & BIDS) && parts->station->station.output.bytes == 0 &&
            is_locked(parts->sim)) {
            bench_wait(2 * SECOND);
            if (is_locked(parts->sim))
                sim_line_press(bench.sim_line, parts->sim, "attn", bench.now);
        }
    }
    describe_stuck(parts, count, &states);
    require(bench.now < end, "stuck at the %s line:%s", at_last ? "second" : "first",
            buffer_text(&states));
    buffer_free(&states);
}

static void begin_part(struct part *part)
{
    make_line(part->first, typed_signs);
    make_line(part->second, typed_signs);
    make_line(part->sent, sent_signs);
    buffer_clear(&part->sim->heard);
    buffer_clear(&part->station->input);
    part->station->attentions = 0;
    part->sim->off_count = part->sim->fumble_count = part->sim->pause_count = 0;
    part->sim->awkward = part->temper;
    sim_line_enter(bench.sim_line, part->sim, part->first, bench.now);
}

static void take_turn(struct part *parts, size_t count)
{
    for (size_t i = 0; i < count; i++)
        begin_part(&parts[i]);
    for (size_t i = 0; i < count; i++) {
        char line[LINE_SIZE + 1];

        bench_wait(random_below(&chance, 15000 / count) * MILLISECOND);
        snprintf(line, sizeof line, "%s\n", parts[i].sent);
        bench_queue(parts[i].station, line);
    }
    finish(parts, count, false);
    for (size_t i = 0; i < count; i++)
        parts[i].sim->awkward.fumbles = parts[i].sim->awkward.power_cuts = false;
    bench_wait(random_below(&chance, 5000) * MILLISECOND);
    for (size_t i = 0; i < count; i++)
        if (parts[i].sim->off_count > 0 && parts[i].sim->rows > 0)
            bench_wait(10 * SECOND); /* the operator waits for a first screen */
    for (size_t i = 0; i < count; i++)
        sim_line_enter(bench.sim_line, parts[i].sim, parts[i].second, bench.now);
    finish(parts, count, true);
    bench_wait(10 * SECOND);
    for (size_t i = 0; i < count; i++) {
        check_complaints(parts[i].sim);
        check_input(&parts[i]);
        check_output(&parts[i]);
    }
}

static int from_environment(const char *name)
{
    const char *value = getenv(name);

    return value != NULL ? (int)strtol(value, NULL, 10) : 1;
}

enum {
    CASES = COUNT(rows) * COUNT(tempers)
};

TEST_EACH(nothing_is_lost_or_invented, CASES *from_environment("FEPD_SEEDS"))
{
    const int seed = from_environment("FEPD_FIRST_SEED") + _i / CASES;
    const char *temper = tempers[_i % COUNT(tempers)];
    struct part parts[MOST_STATIONS];

    row = &rows[_i % CASES / COUNT(tempers)];
    chance = (uint64_t)seed * CASES + _i % CASES;
    snprintf(trial, sizeof trial, "%s %s (%s; %s; %s; %s) %s seed=%d", row->terminal,
             or_none(row->procedure), or_none(row->shared), or_none(row->line_keys),
             or_none(row->station_keys), or_none(row->straps), temper, (int)chance);
    set_up(temper, (int)chance);

    const size_t count = bench.circuit.station_count;

    assert(count > 0 && count <= MOST_STATIONS);
    for (size_t i = 0; i < count; i++) {
        struct sim *sim = sim_line_station(bench.sim_line, i);

        parts[i] = (struct part){sim, bench.stations[i], .temper = sim->awkward};
        sim->awkward.fumbles = sim->awkward.power_cuts = false;
    }
    bench_start();
    bench_wait(MINUTE); /* for any answer-back */
    for (int turn = 0; turn < TURNS; turn++)
        take_turn(parts, count);
}
