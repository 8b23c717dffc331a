/*
 * The targets of fepd-performance(7) that hold in simulated time. Each test prints its
 * figures before it judges them, and contrib/bench gathers those.
 */
#include <ctype.h>
#include <stdio.h>

#include "code/pttc.h"
#include "support/bench.h"

static void report(const char *name, double value)
{
    printf("figure %s %f\n", name, value);
    fflush(stdout);
}

static double seconds(usec duration)
{
    return (double)duration / SECOND;
}

/* From BID to poll. */

enum {
    STATIONS = 26,
    DEAD = 6,
    BUSY = 4,
    LIVE = STATIONS - DEAD,
    SEEDS = 3,
    BIDS = 600,
};

/* What a 2703 did: each address in turn, and 3 s for an answer. */
static struct {
    int station;
    bool polling;
    bool in_text;
} robin;

static void robin_receive(void *self, const uint8_t *bytes, size_t length, usec now)
{
    (void)self;
    (void)now;
    for (size_t i = 0; i < length; i++) {
        if (bytes[i] == (robin.in_text ? PTTC_EOT : PTTC_NO))
            robin.polling = false;
        robin.in_text = true;
    }
}

static usec robin_advance(void *self, usec now)
{
    struct wire *wire = &bench.circuit.wire;

    (void)self;
    if (!wire_is_drained(wire) || (robin.polling && robin.in_text))
        return NEVER;
    if (robin.polling && now < wire->clear_at + 3 * SECOND)
        return wire->clear_at + 3 * SECOND;

    const char address[] = {'A' + robin.station++ % STATIONS, '\0'};
    const uint8_t poll[] = {
        PTTC_EOT, pttc_encode(&pttc_bcd, (uint32_t)tolower(address[0]), false),
        PTTC_SPACE};
    wire_send(wire, poll, sizeof poll);
    robin.polling = true;
    robin.in_text = false;
    return NEVER;
}

static struct waits {
    usec bid_at[LIVE]; /* 0 unless it is waiting */
    usec total;
    usec worst;
    int count;
} waits;

static bool bid_is_lit(size_t place)
{
    const struct sim *sim = sim_line_station(bench.sim_line, place);
    struct buffer lights = {0};

    sim->type->status(sim, &lights);
    const bool lit = strstr(buffer_text(&lights), "BID") != NULL;
    buffer_free(&lights);
    return lit;
}

/* A wait ends when the host hears the answer, by which time the BID light is out. */
static void time_bids(uint8_t byte, bool inbound, struct buffer *arrives)
{
    buffer_add_byte(arrives, byte);
    for (size_t i = 0; inbound && byte == PTTC_EOA && i < LIVE; i++) {
        if (waits.bid_at[i] == 0 || bid_is_lit(i))
            continue;
        waits.total += bench.now - waits.bid_at[i];
        waits.worst = usec_later(waits.worst, bench.now - waits.bid_at[i]);
        waits.count++;
        waits.bid_at[i] = 0;
    }
}

/* The seed decides which addresses are dead. The busy terminals come first. */
static void set_up_2740s(uint64_t seed)
{
    bool taken[STATIONS] = {false};

    bench_line("2740", NULL, "");
    for (int i = 0; i < STATIONS; i++) {
        char key[] = "address=A";

        key[8] += i;
        bench_add(ROLE_STATION, key);
    }
    while (bench.sim_line == NULL || sim_line_size(bench.sim_line) < LIVE) {
        const int i = random_below(&seed, STATIONS);

        if (!taken[i])
            bench_add_terminal((char[]){'A' + i, '\0'}, NULL);
        taken[i] = true;
    }
    bench.noise = time_bids;
    bench_start();
}

/* An operator who is still waiting, or sending, does not bid again. */
static struct waits bid_for_hours(uint64_t seed, usec interval)
{
    static const char text[] = "part 4711, twelve to dock b";

    bench_wait(MINUTE);
    waits = (struct waits){0};
    for (int turn = 0; turn < BIDS; turn++) {
        const size_t i = random_below(&seed, 10) < 9
                             ? random_below(&seed, BUSY)
                             : BUSY + random_below(&seed, LIVE - BUSY);
        struct sim *sim = sim_line_station(bench.sim_line, i);

        if (waits.bid_at[i] == 0 && sim_line_typed_ahead(bench.sim_line, sim) == 0) {
            sim_line_enter(bench.sim_line, sim, text, bench.now);
            waits.bid_at[i] = bench.now;
        }
        bench_wait(random_below(&seed, 2 * interval));
    }
    bench_wait(2 * MINUTE);
    for (size_t i = 0; i < LIVE; i++) {
        ck_assert_int_eq(waits.bid_at[i], 0);
        assert_text(sim_line_station(bench.sim_line, i)->complaints, "");
    }
    return waits;
}

TEST_EACH(a_bid_is_answered_sooner_than_by_round_robin, 2 * SEEDS)
{
    static struct discipline round_robin = {.receive = robin_receive,
                                            .advance = robin_advance};
    const usec interval = _i < SEEDS ? MINUTE : 15 * SECOND;

    set_up_2740s(_i);
    const struct waits ours = bid_for_hours(_i, interval);
    round_robin.framing = bench.settings.discipline->framing;
    bench.settings.discipline = &round_robin;
    /* It takes over in mid-poll, as if that had been its own. */
    robin.polling = true;
    const struct waits theirs = bid_for_hours(_i, interval);
    const double mean = seconds(ours.total) / ours.count;
    const double their_mean = seconds(theirs.total) / theirs.count;

    report("bid-mean", mean);
    report("robin-mean", their_mean);
    report("bid-mean-ratio", mean / their_mean);
    report("bid-worst-ratio", seconds(ours.worst) / seconds(theirs.worst));
    ck_assert_double_le(mean, 0.35 * their_mean);
    ck_assert_int_le(ours.worst, theirs.worst);
}

/* A page of prose. */

static const char page[] =
    "    The night operator came on at ten. She hung her coat behind the\n"
    "tape racks, read the log, and walked once round the room to hear\n"
    "whether anything sounded wrong. Nothing did. In the corner an IBM\n"
    "typewriter was working through the payroll for Leeds, a line every\n"
    "five seconds, and the paper folded itself into the box behind it.\n"
    "\n"
    "    At midnight the depot in Hull stopped answering. It often did.\n"
    "The line ran for sixty miles beside a railway, and when it rained\n"
    "the water found its way into a joint that the GPO had twice failed\n"
    "to find. She wrote down the time, made some tea, and waited.\n"
    "\n"
    "    By one the depot was back. Its clerk, whom she had never met,\n"
    "typed SORRY ABOUT THAT and then the orders that he had been keeping:\n"
    "rope, lamp oil, forty drums of grey paint. She could tell him from\n"
    "the day man by the way he stopped before each number, as though he\n"
    "were counting the drums again through the window.\n"
    "\n"
    "    The rest of the night was quiet. She changed a ribbon, mounted\n"
    "two tapes, and lost a game of patience. When the cleaners arrived\n"
    "the payroll was done, and the typewriter sat humming with its\n"
    "keyboard unlocked, waiting for someone to say something.\n";

/*
 * From the manual alone. Each character takes one place, and so does a change of shift,
 * which a blank never needs. A return takes its inches + 1.5 in idles, rounded up.
 */
static int fewest_characters(const char *text, const char *upper_signs,
                             const char *either)
{
    int count = 2; /* (D) and (C) */
    int column = 0;
    bool upper = false;

    for (; *text != '\0'; text++, count++) {
        const bool wanted = isupper(*text) || strchr(upper_signs, *text) != NULL;

        if (*text == '\n') {
            count += (column + 15 + 9) / 10;
            column = 0;
            continue;
        }
        column++;
        if (strchr(either, *text) == NULL && wanted != upper) {
            upper = wanted;
            count++;
        }
    }
    return count + upper;
}

static struct {
    int count;
    usec first_at;
} printing;

static void count_printing(uint8_t byte, bool inbound, struct buffer *arrives)
{
    buffer_add_byte(arrives, byte);
    if (!inbound && printing.count++ == 0)
        printing.first_at = bench.now;
}

TEST_EACH(a_page_takes_the_fewest_characters, 2)
{
    const char *code = _i == 0 ? "correspondence" : "ebcd";
    const int fewest = fewest_characters(page, ":", _i == 0 ? " .," : " ");
    char keys[32];

    snprintf(keys, sizeof keys, "code=%s", code);
    bench_line("2741", NULL, keys);
    struct bench_station *desk = bench_add(ROLE_STATION, "");
    struct sim *sim = bench_add_terminal("", OPTIONS({"code", code}));
    bench_start();
    sim_line_enter(bench.sim_line, sim, "", bench.now);
    bench_wait(MINUTE);

    bench.noise = count_printing;
    bench_queue(desk, page);
    sim_line_press(bench.sim_line, sim, "attn", bench.now);
    bench_wait(10 * MINUTE);
    const struct wire *wire = &bench.circuit.wire;
    const double places =
        (double)(wire->clear_at - printing.first_at) / wire->character_time;

    report("page-characters", (double)printing.count / fewest);
    report("page-time", places / fewest);
    assert_text(sim->heard, page);
    assert_text(sim->complaints, "");
    ck_assert_int_ge(printing.count, fewest);
    ck_assert_double_le(places, 1.02 * fewest);
}

/* Half the stations dead. */

enum {
    TD820S = 20
};

static struct {
    bool dead[TD820S];
    uint8_t last; /* from the host */
    int called;
    int answers;
    usec answered_at;
    usec poll_time; /* the least between two answers */
} floor_line = {.poll_time = NEVER};

/* A dead terminal's answer never reaches the line. */
static void mute_the_dead(uint8_t byte, bool inbound, struct buffer *arrives)
{
    if (!inbound) {
        if (floor_line.last == '1')
            floor_line.called = (byte & 0x7F) - 'A';
        floor_line.last = byte & 0x7F;
    } else if (floor_line.dead[floor_line.called]) {
        return;
    } else {
        floor_line.poll_time =
            usec_earlier(floor_line.poll_time, bench.now - floor_line.answered_at);
        floor_line.answered_at = bench.now;
        floor_line.answers++;
    }
    buffer_add_byte(arrives, byte);
}

static double live_share(usec duration)
{
    floor_line.answers = 0;
    bench_wait(duration);
    return floor_line.answers * seconds(floor_line.poll_time) / seconds(duration);
}

static usec time_to_find(size_t place)
{
    const usec began = bench.now;

    ck_assert(station_is_silent(&bench.stations[place]->station));
    floor_line.dead[place] = false;
    while (station_is_silent(&bench.stations[place]->station) &&
           bench.now < began + HOUR)
        bench_wait(100 * MILLISECOND);
    return bench.now - began;
}

TEST(live_stations_keep_the_line_and_one_that_returns_is_found)
{
    double least = 1;
    double total = 0;
    usec slowest = 0;

    bench_line("td820", NULL, "");
    for (int i = 0; i < TD820S; i++) {
        char key[] = "address=1A";

        key[9] += i;
        bench_add(ROLE_STATION, key);
        bench_add_terminal(key + 8, NULL);
        floor_line.dead[i] = i % 2;
    }
    bench.noise = mute_the_dead;
    bench_start();
    bench_wait(MINUTE);
    for (int minute = 0; minute < 15; minute++) {
        const double share = live_share(MINUTE);

        total += share / 15;
        least = LESSER(least, share);
    }
    for (size_t i = 1; i < TD820S; i += 2) {
        /* The worst moment to return is just after a probe. */
        while (floor_line.called != (int)i)
            bench_wait(50 * MILLISECOND);
        bench_wait(50 * MILLISECOND);
        slowest = usec_later(slowest, time_to_find(i));
    }
    report("live-share", 100 * total);
    report("least-live-share", 100 * least);
    report("return", seconds(slowest));
    ck_assert_double_ge(total, 0.88);
    ck_assert_double_ge(least, 0.8);
    ck_assert_int_le(slowest, MINUTE);
}
