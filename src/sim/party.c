#include "sim/party.h"

#include <assert.h>
#include <stdlib.h>

#include "util/alloc.h"

struct station {
    struct sim *sim;
    struct typist typist;
    usec due;
};

struct party {
    const struct sim_type *type;
    bool fast;
    bool started;
    bool connected;
    struct station *stations;
    size_t size;
    struct cable in;
    struct cable echo;
    usec now;
    usec due;
};

struct party *party_new(const struct sim_type *type, bool fast)
{
    struct party *party = xcalloc(1, sizeof *party);

    *party = (struct party){.type = type, .fast = fast, .due = NEVER};
    return party;
}

void party_free(struct party *party)
{
    for (size_t i = 0; i < party->size; i++) {
        sim_free(party->stations[i].sim);
        typist_free(&party->stations[i].typist);
    }
    cable_free(&party->in);
    cable_free(&party->echo);
    free(party->stations);
    free(party);
}

struct sim *party_add(struct party *party, const char *address,
                      const struct setting_value *options, struct error *error)
{
    assert(!party->started);
    if (party_find(party, address) != NULL) {
        error_set(error, "two stations have the address \"%s\"", address);
        return NULL;
    }

    struct sim *sim = sim_new(party->type, address, options, party->fast, error);

    if (sim != NULL) {
        if (party->size > 0) {
            struct sim *last = party_station(party, party->size - 1);

            last->further = sim;
            sim->nearer = last;
        }
        party->stations =
            xrealloc(party->stations, party->size + 1, sizeof *party->stations);
        party->stations[party->size++] =
            (struct station){.sim = sim, .typist = {.sim = sim}};
    }
    return sim;
}

size_t party_size(const struct party *party)
{
    return party->size;
}

struct sim *party_station(const struct party *party, size_t place)
{
    assert(place < party->size);
    return party->stations[place].sim;
}

struct sim *party_find(const struct party *party, const char *address)
{
    for (size_t i = 0; i < party->size; i++)
        if (sim_same_address(party->type, party->stations[i].sim->address, address))
            return party->stations[i].sim;
    return NULL;
}

static struct station *station_of(const struct party *party, const struct sim *sim)
{
    for (size_t i = 0; i < party->size; i++)
        if (party->stations[i].sim == sim)
            return &party->stations[i];
    abort();
}

static usec run_station(const struct party *party, struct station *station, usec now)
{
    struct sim *sim = station->sim;
    usec due;

    do
        due = sim->type->advance(sim, now);
    while (party->connected && typist_strike(&station->typist, now));
    return sim->out.free_at > now ? usec_earlier(due, sim->out.free_at) : due;
}

/* Does what happens at one moment, and returns the next such moment. */
static usec step(struct party *party, usec now)
{
    struct cable_symbol symbol;
    const bool arrived = cable_take(&party->in, now, &symbol);
    usec due = cable_due(&party->in);

    if (arrived && party_station(party, 0)->two_wire)
        cable_put(&party->echo, symbol);
    for (size_t i = 0; i < party->size; i++) {
        struct station *station = &party->stations[i];
        struct sim *sim = station->sim;
        const bool hears = arrived && (!sim->dozing || symbol.byte == sim->waking_byte);

        if (station->due <= now || hears)
            sim->type->advance(sim, now);
        if (hears && symbol.is_break)
            sim->type->receive_break(sim, now);
        else if (hears)
            sim->type->receive(sim, symbol.byte, now);
        if (hears || station->due <= now)
            station->due = run_station(party, station, now);
        due = usec_earlier(due, station->due);
    }
    return due;
}

usec party_advance(struct party *party, usec now)
{
    while (party->started && party->due <= now)
        party->due = step(party, party->due);
    party->now = now;

    usec due = party->started ? party->due : NEVER;

    for (size_t i = 0; i < party->size; i++)
        if (cable_length(&party->stations[i].sim->out) > 0)
            due = usec_earlier(due, cable_due_after(&party->stations[i].sim->out, now));
    return due;
}

/* Catches up with the time, before a change that will need a step of its own. */
static void stir(struct party *party, usec now)
{
    party_advance(party, now);
    party->due = now;
}

static struct station *stir_station(struct party *party, const struct sim *sim,
                                    usec now)
{
    struct station *station = station_of(party, sim);

    stir(party, now);
    station->due = now;
    return station;
}

void party_connect(struct party *party, bool connected, usec now)
{
    stir(party, now);
    party->connected = connected;
    for (size_t i = 0; i < party->size; i++) {
        party->stations[i].due = now;
        if (connected && !party->started && party->type->start != NULL)
            party->type->start(party->stations[i].sim, now);
    }
    party->started |= connected;
}

static void arrive(struct party *party, struct cable_symbol symbol)
{
    symbol.duration = sim_character_time(party_station(party, 0));
    party_station(party, 0)->behind = usec_later(party->in.free_at - symbol.start, 0);
    cable_put(&party->in, symbol);
}

void party_receive(struct party *party, const uint8_t *bytes, size_t length, usec now)
{
    const bool zero_is_break = party_station(party, 0)->framing.zero_is_break;

    stir(party, now);
    for (size_t i = 0; i < length; i++)
        arrive(party, (struct cable_symbol){.start = now,
                                            .is_break = zero_is_break && bytes[i] == 0,
                                            .byte = bytes[i]});
}

void party_receive_break(struct party *party, usec now)
{
    stir(party, now);
    arrive(party, (struct cable_symbol){.start = now, .is_break = true});
}

size_t party_backlog(const struct party *party)
{
    return cable_length(&party->in);
}

/* When two send at once, a space from either wins. */
static void collide(struct sim *other, struct cable_symbol *symbol)
{
    struct cable_symbol rival;

    if (cable_take(&other->out, symbol->start + symbol->duration / 2, &rival)) {
        sim_complain(other, "%02X was garbled: another station was sending",
                     rival.byte);
        symbol->byte &= rival.byte;
    }
}

bool party_take(struct party *party, struct cable_symbol *symbol)
{
    struct cable *first = &party->echo;
    size_t senders = 0;

    for (size_t i = 0; i < party->size; i++) {
        struct cable *out = &party->stations[i].sim->out;

        if (cable_length(out) > 0) {
            senders++;
            first = cable_due(out) < cable_due(first) ? out : first;
        }
    }
    if (!cable_take(first, party->now, symbol))
        return false;
    for (size_t i = 0; senders > 1 && first != &party->echo && i < party->size; i++)
        if (&party->stations[i].sim->out != first)
            collide(party->stations[i].sim, symbol);
    return true;
}

bool party_type(struct party *party, struct sim *sim, const char *text, usec now)
{
    return typist_type(&stir_station(party, sim, now)->typist, text);
}

bool party_enter(struct party *party, struct sim *sim, const char *text, usec now)
{
    return typist_enter(&stir_station(party, sim, now)->typist, text);
}

bool party_fill(struct party *party, struct sim *sim, const char *values, usec now)
{
    return typist_fill(&stir_station(party, sim, now)->typist, values);
}

bool party_press(struct party *party, struct sim *sim, const char *name, usec now)
{
    return typist_press(&stir_station(party, sim, now)->typist, name, now);
}

void party_seat(struct party *party, struct sim *sim, const struct sim_guest *guest,
                usec now)
{
    stir_station(party, sim, now);
    party->type->seat(sim, guest);
}

void party_relay(struct party *party, struct sim *sim, const struct buffer *record,
                 usec now)
{
    stir_station(party, sim, now);
    party->type->relay(sim, record, now);
}

size_t party_typed_ahead(const struct party *party, const struct sim *sim)
{
    return typist_backlog(&station_of(party, sim)->typist);
}

void party_forget_typed(struct party *party, const struct sim *sim)
{
    typist_forget(&station_of(party, sim)->typist);
}

bool party_all_sent(const struct party *party)
{
    for (size_t i = 0; i < party->size; i++)
        if (typist_backlog(&party->stations[i].typist) > 0 ||
            party->stations[i].sim->holding ||
            cable_length(&party->stations[i].sim->out) > 0)
            return false;
    return true;
}
