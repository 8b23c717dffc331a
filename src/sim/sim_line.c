#include "sim/sim_line.h"

#include <assert.h>
#include <stdlib.h>
#include <string.h>

#include "util/alloc.h"
#include "util/utf8.h"

struct station {
    struct sim *sim;
    struct typist typist;
    usec due;
};

struct sim_line {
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

struct sim_line *sim_line_new(const struct sim_type *type, bool fast)
{
    struct sim_line *line = xcalloc(1, sizeof *line);

    *line = (struct sim_line){.type = type, .fast = fast, .due = NEVER};
    return line;
}

void sim_line_free(struct sim_line *line)
{
    for (size_t i = 0; i < line->size; i++) {
        sim_free(line->stations[i].sim);
        typist_free(&line->stations[i].typist);
    }
    cable_free(&line->in);
    cable_free(&line->echo);
    free(line->stations);
    free(line);
}

struct sim *sim_line_add(struct sim_line *line, const char *address,
                         const struct setting_value *options, struct error *error)
{
    assert(!line->started);
    if (sim_line_find(line, address) != NULL) {
        error_set(error, "two stations have the address \"%s\"", address);
        return NULL;
    }

    struct sim *sim = sim_new(line->type, address, options, line->fast, error);

    if (sim != NULL) {
        if (line->size > 0) {
            struct sim *last = sim_line_station(line, line->size - 1);

            last->further = sim;
            sim->nearer = last;
        }
        line->stations =
            xrealloc(line->stations, line->size + 1, sizeof *line->stations);
        line->stations[line->size++] =
            (struct station){.sim = sim, .typist = {.sim = sim}};
    }
    return sim;
}

size_t sim_line_size(const struct sim_line *line)
{
    return line->size;
}

struct sim *sim_line_station(const struct sim_line *line, size_t place)
{
    assert(place < line->size);
    return line->stations[place].sim;
}

struct sim *sim_line_find(const struct sim_line *line, const char *address)
{
    for (size_t i = 0; i < line->size; i++)
        if (sim_same_address(line->type, line->stations[i].sim->address, address))
            return line->stations[i].sim;
    return NULL;
}

static struct station *station_of(const struct sim_line *line, const struct sim *sim)
{
    for (size_t i = 0; i < line->size; i++)
        if (line->stations[i].sim == sim)
            return &line->stations[i];
    abort();
}

static usec run_station(const struct sim_line *line, struct station *station, usec now)
{
    struct sim *sim = station->sim;
    usec due;

    do
        due = sim->type->advance(sim, now);
    while (line->connected && typist_strike(&station->typist, now));
    return sim->out.free_at > now ? usec_earlier(due, sim->out.free_at) : due;
}

/* Does what happens at one moment, and returns the next such moment. */
static usec step(struct sim_line *line, usec now)
{
    struct cable_symbol symbol;
    const bool arrived = cable_take(&line->in, now, &symbol);
    usec due = cable_due(&line->in);

    if (arrived && sim_line_station(line, 0)->two_wire)
        cable_put(&line->echo, symbol);
    for (size_t i = 0; i < line->size; i++) {
        struct station *station = &line->stations[i];
        struct sim *sim = station->sim;
        const bool hears = arrived && (!sim->dozing || symbol.byte == sim->waking_byte);

        if (station->due <= now || hears)
            sim->type->advance(sim, now);
        if (hears && symbol.is_break)
            sim->type->receive_break(sim, now);
        else if (hears)
            sim->type->receive(sim, symbol.byte, now);
        if (hears || station->due <= now)
            station->due = run_station(line, station, now);
        due = usec_earlier(due, station->due);
    }
    return due;
}

usec sim_line_advance(struct sim_line *line, usec now)
{
    while (line->started && line->due <= now)
        line->due = step(line, line->due);
    line->now = now;

    usec due = line->started ? line->due : NEVER;

    for (size_t i = 0; i < line->size; i++)
        if (cable_length(&line->stations[i].sim->out) > 0)
            due = usec_earlier(due, cable_due_after(&line->stations[i].sim->out, now));
    return due;
}

/* Catches up with the time, before a change that will need a step of its own. */
static void catch_up(struct sim_line *line, usec now)
{
    sim_line_advance(line, now);
    line->due = now;
}

static struct station *wake_station(struct sim_line *line, const struct sim *sim,
                                    usec now)
{
    struct station *station = station_of(line, sim);

    catch_up(line, now);
    station->due = now;
    return station;
}

void sim_line_connect(struct sim_line *line, bool connected, usec now)
{
    catch_up(line, now);
    line->connected = connected;
    for (size_t i = 0; i < line->size; i++) {
        line->stations[i].due = now;
        if (connected && !line->started && line->type->start != NULL)
            line->type->start(line->stations[i].sim, now);
    }
    line->started |= connected;
}

static void arrive(struct sim_line *line, struct cable_symbol symbol)
{
    symbol.duration = sim_character_time(sim_line_station(line, 0));
    sim_line_station(line, 0)->behind = usec_later(line->in.free_at - symbol.start, 0);
    cable_put(&line->in, symbol);
}

void sim_line_receive(struct sim_line *line, const uint8_t *bytes, size_t length,
                      usec now)
{
    const bool zero_is_break = sim_line_station(line, 0)->framing.zero_is_break;

    catch_up(line, now);
    for (size_t i = 0; i < length; i++)
        arrive(line, (struct cable_symbol){.start = now,
                                           .is_break = zero_is_break && bytes[i] == 0,
                                           .byte = bytes[i]});
}

void sim_line_receive_break(struct sim_line *line, usec now)
{
    catch_up(line, now);
    arrive(line, (struct cable_symbol){.start = now, .is_break = true});
}

size_t sim_line_backlog(const struct sim_line *line)
{
    return cable_length(&line->in);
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

bool sim_line_take(struct sim_line *line, struct cable_symbol *symbol)
{
    struct cable *first = &line->echo;
    size_t senders = 0;

    for (size_t i = 0; i < line->size; i++) {
        struct cable *out = &line->stations[i].sim->out;

        if (cable_length(out) > 0) {
            senders++;
            first = cable_due(out) < cable_due(first) ? out : first;
        }
    }
    if (!cable_take(first, line->now, symbol))
        return false;
    for (size_t i = 0; senders > 1 && first != &line->echo && i < line->size; i++)
        if (&line->stations[i].sim->out != first)
            collide(line->stations[i].sim, symbol);
    return true;
}

bool sim_line_type(struct sim_line *line, struct sim *sim, const char *text, usec now)
{
    return typist_type(&wake_station(line, sim, now)->typist, text);
}

bool sim_line_enter(struct sim_line *line, struct sim *sim, const char *text, usec now)
{
    return typist_enter(&wake_station(line, sim, now)->typist, text);
}

bool sim_line_fill(struct sim_line *line, struct sim *sim, const char *values, usec now)
{
    return typist_fill(&wake_station(line, sim, now)->typist, values);
}

bool sim_line_press(struct sim_line *line, struct sim *sim, const char *name, usec now)
{
    return typist_press(&wake_station(line, sim, now)->typist, name, now);
}

void sim_line_attach(struct sim_line *line, struct sim *sim,
                     const struct sim_client *client, usec now)
{
    wake_station(line, sim, now);
    line->type->attach(sim, client);
}

void sim_line_relay(struct sim_line *line, struct sim *sim, const struct buffer *record,
                    usec now)
{
    wake_station(line, sim, now);
    line->type->relay(sim, record, now);
}

size_t sim_line_typed_ahead(const struct sim_line *line, const struct sim *sim)
{
    return typist_backlog(&station_of(line, sim)->typist);
}

void sim_line_forget_typed(struct sim_line *line, const struct sim *sim)
{
    typist_forget(&station_of(line, sim)->typist);
}

bool sim_line_all_sent(const struct sim_line *line)
{
    for (size_t i = 0; i < line->size; i++)
        if (typist_backlog(&line->stations[i].typist) > 0 ||
            line->stations[i].sim->holding ||
            cable_length(&line->stations[i].sim->out) > 0)
            return false;
    return true;
}

/* A keystroke is a character, or this plus the place of a named key. */
#define FIRST_KEY 0x110000U

void typist_free(struct typist *typist)
{
    buffer_free(&typist->strokes);
}

size_t typist_backlog(const struct typist *typist)
{
    return typist->strokes.length / sizeof(uint32_t);
}

void typist_forget(struct typist *typist)
{
    buffer_clear(&typist->strokes);
    typist->held_up = false;
}

static enum sim_stroke press(struct sim *sim, const struct sim_key *key, usec now)
{
    return key->press != NULL ? key->press(sim, now)
                              : sim->type->press(sim, key->code, now);
}

bool typist_strike(struct typist *typist, usec now)
{
    struct sim *sim = typist->sim;
    uint32_t stroke;

    if (typist->strokes.length == 0 || sim->out.free_at > now)
        return false;
    memcpy(&stroke, buffer_bytes(&typist->strokes), sizeof stroke);

    const enum sim_stroke result =
        stroke >= FIRST_KEY ? press(sim, &sim->type->keys[stroke - FIRST_KEY], now)
                            : sim->type->type(sim, stroke, now);

    typist->held_up = result == SIM_LOCKED;
    if (result == SIM_DONE)
        buffer_consume(&typist->strokes, sizeof stroke);
    return result == SIM_DONE;
}

static void add_stroke(struct typist *typist, uint32_t stroke)
{
    buffer_add(&typist->strokes, &stroke, sizeof stroke);
}

static void add_text(struct typist *typist, const char *text)
{
    for (size_t left = strlen(text); left > 0;) {
        uint32_t character;
        const size_t size = utf8_next(text, left, &character);

        add_stroke(typist, character);
        text += size;
        left -= size;
    }
}

static void add_keys(struct typist *typist, const char *const *names)
{
    const struct sim_type *type = typist->sim->type;
    struct error error;

    for (; names != NULL && *names != NULL; names++)
        add_stroke(typist, FIRST_KEY + (uint32_t)(sim_key_find(type, *names, &error) -
                                                  type->keys));
}

static bool add_strokes(struct typist *typist, const char *const *before,
                        const char *text, const char *end, const char *const *after)
{
    const size_t length = typist->strokes.length;

    add_keys(typist, before);
    add_text(typist, text);
    add_text(typist, end);
    add_keys(typist, after);
    if (typist_backlog(typist) <= TYPIST_LIMIT)
        return true;
    buffer_truncate(&typist->strokes, length);
    return false;
}

bool typist_type(struct typist *typist, const char *text)
{
    return add_strokes(typist, NULL, text, "", NULL);
}

bool typist_enter(struct typist *typist, const char *text)
{
    const struct sim *sim = typist->sim;

    return add_strokes(typist, sim->before_line, text, sim->line_end, sim->after_line);
}

bool typist_fill(struct typist *typist, const char *values)
{
    static const char *const first_field[] = {"forms", "clear-line", NULL};
    static const char *const next_field[] = {"next-field", "clear-line", NULL};
    const size_t length = typist->strokes.length;
    char *copy = xstrdup(values);
    bool good = typist->sim->rows > 0;

    for (char *rest = copy; good && rest != NULL;) {
        const char *value = strsep(&rest, "\t");

        good = add_strokes(typist, value == copy ? first_field : next_field, value, "",
                           rest == NULL ? typist->sim->after_line : NULL);
    }
    if (!good)
        buffer_truncate(&typist->strokes, length);
    free(copy);
    return good;
}

bool typist_press(struct typist *typist, const char *name, usec now)
{
    struct error error;
    const struct sim_key *key = sim_key_find(typist->sim->type, name, &error);

    if (key == NULL)
        return false;
    if (key->urgent && typist->held_up && press(typist->sim, key, now) == SIM_DONE)
        return true;
    return add_strokes(typist, (const char *const[]){name, NULL}, "", "", NULL);
}
