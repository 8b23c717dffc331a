#include "sim/typist.h"

#include <stdlib.h>
#include <string.h>

#include "util/alloc.h"
#include "util/utf8.h"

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
