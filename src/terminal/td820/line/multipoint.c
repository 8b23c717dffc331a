/*
 * The Burroughs multipoint line (2553 2870, 3.7.4.1) between its exchanges, and its
 * modified contention mode (table 10). Every call begins with EOT, which also ends
 * the exchange before; only when the line is to rest does an EOT go by itself.
 */
#include "terminal/td820/line/multipoint.h"

#include <stdlib.h>
#include <string.h>

#include "terminal/td820/line/exchange.h"
#include "util/alloc.h"

/* A terminal answers at once, but modems and adapters take time to turn round. */
#define QUICKEST_TIMEOUT (250 * MILLISECOND)
#define RESELECT (10 * SECOND)
#define ROLL_CALL (10 * SECOND)

struct multipoint {
    struct burroughs line;
    struct burroughs_exchange exchange;
    struct scheduler *scheduler;
    usec roll_call_at; /* NEVER until the line next goes into contention */
    bool in_contention;
    bool may_be_asked; /* a terminal may not have heard yet that contention is over */
    bool settling;     /* the echo has just been found, and is still on its way */
};

void *burroughs_multipoint_start(struct circuit *circuit,
                                 const struct burroughs_dialect *dialect, usec now)
{
    struct multipoint *self = xcalloc(1, sizeof *self);

    burroughs_init(&self->line, circuit);
    self->line.dialect = dialect;
    self->roll_call_at = NEVER;
    self->scheduler =
        scheduler_new(circuit, &self->line.options->poll, QUICKEST_TIMEOUT, RESELECT);
    self->exchange =
        (struct burroughs_exchange){.line = &self->line, .scheduler = self->scheduler};
    guard_time_init(&self->exchange.guard, &self->line.options->poll, QUICKEST_TIMEOUT,
                    now);
    self->exchange.guard.may_be_brief = dialect->name_sender == NULL;
    return self;
}

void burroughs_multipoint_stop(void *instance)
{
    struct multipoint *self = instance;

    scheduler_free(self->scheduler);
    burroughs_free(&self->line);
    free(self);
}

static void on_unasked(struct multipoint *self, enum frame_kind kind, usec now)
{
    struct circuit *circuit = self->line.circuit;
    const size_t caller =
        kind == FRAME_REQUEST
            ? burroughs_find_station(circuit, self->line.frame.address)
            : BURROUGHS_NO_STATION;

    if (caller != BURROUGHS_NO_STATION) {
        scheduler_want(self->scheduler, caller);
        return;
    }
    guard_time_begin(&self->exchange.guard, now);
    circuit->faults[FAULT_PROTOCOL] += kind != FRAME_GARBLE && kind != FRAME_DAMAGED;
    for (size_t i = 0; i < circuit->station_count; i++)
        scheduler_want(self->scheduler, i);
}

static void on_frame(struct multipoint *self, enum frame_kind kind, usec now)
{
    if (!self->may_be_asked && self->line.dialect->is_own_call(&self->line, kind))
        self->settling |= datalink_heard_itself(&self->line.link);
    if (self->settling && kind != FRAME_SILENCE)
        return;
    self->settling = false;

    if (self->exchange.state == EXCHANGE_DONE) {
        if (kind != FRAME_SILENCE)
            on_unasked(self, kind, now);
    } else if (kind == FRAME_REQUEST || !wire_is_drained(&self->line.circuit->wire)) {
        on_unasked(self, kind, now); /* it cannot have heard us yet */
    } else {
        self->may_be_asked = false;
        burroughs_exchange_hear(&self->exchange, kind, now);
    }
}

void burroughs_multipoint_receive(void *instance, const uint8_t *bytes, size_t length,
                                  usec now)
{
    struct multipoint *self = instance;

    for (size_t i = 0; i < length; i++) {
        const enum frame_kind kind = burroughs_hear(&self->line, bytes[i], now);

        if (kind != FRAME_NONE)
            on_frame(self, kind, now);
    }
}

/* A terminal that has been switched on since the last CON cannot ask to be polled.
 * Those that are silent cost a time-out each, so most are left to the scheduler. */
static void call_roll(struct multipoint *self)
{
    const struct circuit *circuit = self->line.circuit;

    for (size_t i = 0; i < circuit->station_count; i++)
        if (!station_is_silent(circuit->stations[i]) ||
            station_has_output(circuit->stations[i]))
            scheduler_want(self->scheduler, i);
    self->in_contention = false;
    self->roll_call_at = NEVER;
}

static void rest(struct multipoint *self, usec now)
{
    static const char nobody[BURROUGHS_ADDRESS_LENGTH] = {ASCII_NUL, ASCII_NUL};

    if (self->line.options->contention && !self->in_contention) {
        burroughs_call(&self->line, nobody, BURROUGHS_CON);
        self->in_contention = self->may_be_asked = true;
        self->roll_call_at = usec_earlier(self->roll_call_at, now + ROLL_CALL);
    } else if (self->exchange.owes_eot) {
        burroughs_say(&self->line, ASCII_EOT);
    }
    self->exchange.owes_eot = false;
}

static usec begin_job(struct multipoint *self, usec now)
{
    for (size_t i = 0; i < self->line.circuit->station_count; i++)
        blocks_review(&self->line.blocks[i]);
    if (now < self->exchange.guard.until)
        return self->exchange.guard.until;
    if (now >= self->roll_call_at)
        call_roll(self);
    while (self->exchange.state == EXCHANGE_DONE) {
        const struct scheduled_job job =
            self->line.options->contention ? scheduler_next_wanted(self->scheduler, now)
                                           : scheduler_next(self->scheduler, now);

        if (job.kind == JOB_WAIT) {
            rest(self, now);
            return usec_earlier(job.until, self->roll_call_at);
        }
        burroughs_exchange_begin(&self->exchange, job, now);
    }
    self->in_contention = false;
    return NEVER;
}

usec burroughs_multipoint_advance(void *instance, usec now)
{
    struct multipoint *self = instance;
    enum frame_kind kind;
    usec deadline;

    do {
        burroughs_exchange_advance(&self->exchange, now);
        kind = burroughs_listen(&self->line,
                                self->settling
                                    ? QUICKEST_TIMEOUT
                                    : burroughs_exchange_timeout(&self->exchange),
                                now, &deadline);
        if (kind != FRAME_NONE)
            on_frame(self, kind, now);
    } while (kind != FRAME_NONE);

    if (self->exchange.state != EXCHANGE_DONE || self->settling ||
        burroughs_frame_is_open(&self->line.frame) ||
        !wire_is_drained(&self->line.circuit->wire))
        return deadline;
    return begin_job(self, now);
}

#define FIELD(name) offsetof(struct burroughs_station_options, name)

const struct setting burroughs_member_settings[] = {
    {"screen", SETTING_TABLE, FIELD(screen), .table = td820_settings},
    {"group-poll", SETTING_TEXT, FIELD(group_poll), .initial = NULL},
    {"group-select", SETTING_TEXT, FIELD(group_select), .initial = NULL},
    {"answered-by", SETTING_TEXT, FIELD(answered_by), .initial = NULL},
    {0},
};

static const struct burroughs_station_options *options_of(const struct station *station)
{
    return station->settings->options;
}

bool burroughs_parse_group(const char *text, char address[ADDRESS_SIZE],
                           struct error *error)
{
    if (text[0] < ' ' || text[0] > 'o' || text[1] != '\0')
        return error_set(error,
                         "a td820 group's address is one character, from space to "
                         "\"o\", not \"%s\"",
                         text);
    address[0] = text[0];
    address[1] = '\0';
    return true;
}

static bool is_listed(const struct station_settings *const *stations, size_t count,
                      const char *address)
{
    for (size_t i = 0; i < count; i++)
        if (stations[i]->role == ROLE_STATION &&
            strcmp(stations[i]->address, address) == 0)
            return true;
    return false;
}

static bool check_station(const struct burroughs_station_options *options,
                          const struct station_settings *const *stations, size_t count,
                          struct error *error)
{
    const char *poll = options->group_poll;
    const char *select = options->group_select;
    const char *answerer = options->answered_by;
    char parsed[ADDRESS_SIZE];

    if (poll != NULL && !burroughs_parse_address(poll, parsed, error))
        return error_set(error, "group-poll: %s", error->text);
    if (poll != NULL && is_listed(stations, count, poll))
        return error_set(error, "group-poll: %s is a station's own address", poll);
    if (select != NULL && !burroughs_parse_group(select, parsed, error))
        return error_set(error, "group-select: %s", error->text);
    if (answerer != NULL && !is_listed(stations, count, answerer))
        return error_set(
            error, "answered-by: no station of the line has address \"%s\"", answerer);
    return td820_check(&options->screen, error);
}

bool burroughs_check_members(const struct line_settings *line,
                             const struct station_settings *const *stations,
                             size_t count, struct error *error)
{
    const struct burroughs_options *options = line->options;

    if (options->contention && options->poll.pause > 0)
        return error_set(error, "with contention there are no rounds of polls, so "
                                "leave out poll-pause");
    for (size_t i = 0; i < count; i++)
        if (!check_station(stations[i]->options, stations, count, error))
            return error_set(error, "at address \"%s\", %s", stations[i]->address,
                             error->text);
    return true;
}

size_t burroughs_find_station(const struct circuit *circuit, const char *address)
{
    for (size_t i = 0; i < circuit->station_count; i++) {
        const struct station_settings *settings = circuit->stations[i]->settings;

        if (settings->role == ROLE_STATION && strcmp(settings->address, address) == 0)
            return i;
    }
    return BURROUGHS_NO_STATION;
}

bool burroughs_group_is_polled_by(const struct burroughs *line, size_t station,
                                  const char *address)
{
    const struct station *member = line->circuit->stations[station];
    char group[ADDRESS_SIZE];

    return member->settings->role == ROLE_STATION &&
           (strcmp(member->settings->address, address) == 0 ||
            (line->dialect->poll_group(line, member, group) &&
             strcmp(group, address) == 0));
}

/* Only its own poll shows that a silent station is back; and a member whose message
 * we cannot take would stand in the way of those behind it. */
bool burroughs_group_poll_address(const struct burroughs *line, size_t station,
                                  char group[ADDRESS_SIZE])
{
    const struct circuit *circuit = line->circuit;

    if (station_is_silent(circuit->stations[station]) ||
        !line->dialect->poll_group(line, circuit->stations[station], group))
        return false;
    for (size_t i = 0; i < circuit->station_count; i++)
        if (!station_wants_input(circuit->stations[i]) &&
            burroughs_group_is_polled_by(line, i, group))
            return false;
    return true;
}

bool burroughs_group_may_hear(const struct station *station,
                              const struct station *group)
{
    const char *own = options_of(station)->group_select;

    return station->settings->role == ROLE_STATION &&
           (group->settings->role == ROLE_WHOLE_LINE || own == NULL ||
            strcmp(own, group->settings->address) == 0);
}

/* 0 if it cannot answer for the group; one that is known to be in it is the best. */
static int fitness(const struct station *station, const struct station *group)
{
    if (station_is_silent(station) || station->disabled ||
        !burroughs_group_may_hear(station, group))
        return 0;
    return group->settings->role == ROLE_GROUP && options_of(station)->group_select ? 2
                                                                                    : 1;
}

const char *burroughs_group_answerer(const struct circuit *circuit,
                                     const struct station *group, size_t turn)
{
    const char *named = options_of(group)->answered_by;
    size_t candidates = 0;
    int best = 1;

    if (named != NULL)
        return burroughs_find_station(circuit, named) != BURROUGHS_NO_STATION ? named
                                                                              : NULL;
    for (size_t i = 0; i < circuit->station_count; i++) {
        const int fit = fitness(circuit->stations[i], group);

        candidates = fit > best ? 1 : candidates + (fit == best);
        best = GREATER(best, fit);
    }
    for (size_t i = 0, seen = 0; candidates > 0 && i < circuit->station_count; i++)
        if (fitness(circuit->stations[i], group) == best && seen++ == turn % candidates)
            return circuit->stations[i]->settings->address;
    return NULL;
}
