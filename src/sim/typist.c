#include "sim/typist.h"

#include <stdlib.h>
#include <string.h>

#include "util/alloc.h"
#include "util/utf8.h"

/* A keystroke is a character, or this plus the place of a named key. */
#define FIRST_KEY 0x110000U
/* Added to the last keystroke of a line or a form. */
#define ENDS_LINE 0x80000000U

/* One keystroke in so many has this after it. */
enum {
    PAUSE_ODDS = 40,
    FUMBLE_ODDS = 30,
    CUT_ODDS = 80,
};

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
    typist->in_line = false;
}

static enum sim_stroke press(struct sim *sim, const struct sim_key *key, usec now)
{
    return key->press != NULL ? key->press(sim, now)
                              : sim->type->press(sim, key->code, now);
}

static uint32_t first_stroke(const struct typist *typist)
{
    uint32_t stroke;

    memcpy(&stroke, buffer_bytes(&typist->strokes), sizeof stroke);
    return stroke;
}

static void drop_stroke(struct typist *typist)
{
    typist->in_line = (first_stroke(typist) & ENDS_LINE) == 0;
    buffer_consume(&typist->strokes, sizeof(uint32_t));
}

static usec between(struct sim *sim, usec least, usec most)
{
    return least +
           sim_random(sim, (uint32_t)((most - least) / MILLISECOND)) * MILLISECOND;
}

static void rest(struct typist *typist, usec now)
{
    struct sim *sim = typist->sim;

    if (sim->awkward.human)
        typist->ready_at = now + between(sim, 60 * MILLISECOND, 500 * MILLISECOND);
    if (sim->awkward.pauses && sim_random(sim, PAUSE_ODDS) == 0) {
        typist->ready_at = now + between(sim, 10 * SECOND, 5 * MINUTE);
        sim->pause_count++;
    }
    /* The worst moments are just after a keystroke, as the line turns round. */
    if (sim->awkward.fumbles && sim_random(sim, FUMBLE_ODDS) == 0)
        typist->fumble_at = now + between(sim, MILLISECOND, 2 * SECOND);
    if (sim->awkward.power_cuts && sim_random(sim, CUT_ODDS) == 0)
        typist->switch_at = now + between(sim, MILLISECOND, 2 * SECOND);
}

static bool strike(struct typist *typist, usec now)
{
    struct sim *sim = typist->sim;

    if (typist->strokes.length == 0 || sim->out.free_at > now ||
        typist->ready_at > now || typist->power_is_cut)
        return false;

    const uint32_t stroke = first_stroke(typist) & ~ENDS_LINE;
    const enum sim_stroke result =
        stroke >= FIRST_KEY ? press(sim, &sim->type->keys[stroke - FIRST_KEY], now)
                            : sim->type->type(sim, stroke, now);

    typist->held_up = result == SIM_LOCKED;
    if (result != SIM_DONE)
        return false;
    drop_stroke(typist);
    rest(typist, now);
    return true;
}

static bool fumble(struct typist *typist, usec now)
{
    struct sim *sim = typist->sim;
    const bool is_due = typist->fumble_at != 0;
    const struct sim_key *chosen = NULL;
    uint32_t seen = 0;

    if (!sim->awkward.fumbles || typist->fumble_at > now)
        return false;
    typist->fumble_at = now + between(sim, SECOND, 3 * MINUTE);
    for (const struct sim_key *key = sim->type->keys; key->name != NULL; key++)
        if (key->fumbled && sim_random(sim, ++seen) == 0)
            chosen = key;
    if (!is_due || chosen == NULL || sim->off || press(sim, chosen, now) != SIM_DONE)
        return false;
    sim->fumble_count++;
    if (sim->awkward.human) /* the hand must come back from that key */
        typist->ready_at = usec_later(
            typist->ready_at, usec_later(now, sim->out.free_at) + 200 * MILLISECOND);
    return true;
}

/* The operator gives up the line that a power cut spoils. */
static bool work_power(struct typist *typist, usec now)
{
    struct sim *sim = typist->sim;
    const bool may_cut = sim->awkward.power_cuts && sim->type->power != NULL;
    const bool is_due = typist->switch_at != 0;

    if (!(may_cut || typist->power_is_cut) || typist->switch_at > now)
        return false;
    if (typist->power_is_cut) {
        typist->power_is_cut = false;
        sim_switch(sim, true, now);
    } else if (is_due && !sim->off) {
        typist->power_is_cut = true;
        sim_switch(sim, false, now);
        while (typist->in_line && typist->strokes.length > 0)
            drop_stroke(typist);
    }
    typist->switch_at =
        now + (typist->power_is_cut ? between(sim, SECOND, MINUTE)
                                    : between(sim, SECOND, 10 * MINUTE));
    return true;
}

bool typist_act(struct typist *typist, usec now)
{
    return work_power(typist, now) || fumble(typist, now) || strike(typist, now);
}

usec typist_due(const struct typist *typist, usec now)
{
    const usec times[] = {typist->ready_at, typist->fumble_at, typist->switch_at};
    usec due = NEVER;

    for (size_t i = 0; i < sizeof times / sizeof *times; i++)
        if (times[i] > now)
            due = usec_earlier(due, times[i]);
    return due;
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

static void end_line(struct typist *typist)
{
    struct buffer *strokes = &typist->strokes;
    uint32_t last;

    if (strokes->length == 0)
        return;
    memcpy(&last, buffer_bytes(strokes) + strokes->length - sizeof last, sizeof last);
    buffer_truncate(strokes, strokes->length - sizeof last);
    add_stroke(typist, last | ENDS_LINE);
}

bool typist_type(struct typist *typist, const char *text)
{
    return add_strokes(typist, NULL, text, "", NULL);
}

bool typist_enter(struct typist *typist, const char *text)
{
    const struct sim *sim = typist->sim;

    if (!add_strokes(typist, sim->before_line, text, sim->line_end, sim->after_line))
        return false;
    end_line(typist);
    return true;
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
    if (good)
        end_line(typist);
    else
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
