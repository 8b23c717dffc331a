#include "fuzz/script.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

#include "text/plain.h"
#include "util/usec.h"
#include "util/utf8.h"

void script_fail(const char *condition)
{
    fprintf(stderr, "fuzz: this does not hold: %s\n", condition);
    abort();
}

uint8_t script_byte(struct script *script)
{
    if (script->length == 0)
        return 0;
    script->length--;
    return *script->bytes++;
}

size_t script_choice(struct script *script, size_t count)
{
    require(count > 0);
    return script_byte(script) % count;
}

bool script_flag(struct script *script)
{
    return script_choice(script, 2) == 1;
}

struct script script_piece(struct script *script)
{
    const size_t wanted = script_byte(script);
    const struct script piece = {script->bytes, LESSER(wanted, script->length)};

    script->bytes += piece.length;
    script->length -= piece.length;
    return piece;
}

void script_text(struct script *script, struct buffer *text)
{
    const struct script piece = script_piece(script);

    buffer_clear(text);
    utf8_join(&(struct utf8_joiner){0}, (const char *)piece.bytes, piece.length, text);
}

/* Either end of the range, or something near its start. */
static int64_t choose_number(struct script *script, const struct setting *row,
                             int64_t step)
{
    const uint8_t steps = script_byte(script);

    return steps == UINT8_MAX ? row->most
                              : LESSER(row->least + steps * step, row->most);
}

static void choose_value(struct script *script, const struct setting *row,
                         struct buffer *value)
{
    size_t count = 0;

    buffer_clear(value);
    if (row->type == SETTING_FLAG) {
        buffer_add_text(value, script_flag(script) ? "yes" : "no");
    } else if (row->type == SETTING_NUMBER) {
        buffer_printf(value, "%" PRId64, choose_number(script, row, 1));
    } else if (row->type == SETTING_DURATION) {
        buffer_printf(value, "%" PRId64 "ms",
                      choose_number(script, row, 20 * MILLISECOND) / MILLISECOND);
    } else if (row->type == SETTING_CHOICE) {
        while (row->choices[count] != NULL)
            count++;
        buffer_add_text(value, row->choices[script_choice(script, count)]);
    } else {
        script_text(script, value);
    }
}

const char *script_setting(struct script *script, const struct setting *table,
                           struct buffer *value)
{
    for (;;) {
        size_t count = 0;

        while (table != NULL && table[count].key != NULL)
            count++;
        if (count == 0)
            return NULL;
        const struct setting *row = &table[script_choice(script, count)];
        if (row->type != SETTING_TABLE) {
            choose_value(script, row, value);
            return row->key;
        }
        table = row->table;
    }
}

void script_options(struct script *script, const struct setting *table, void *values)
{
    struct buffer value = {0};
    struct error error;

    settings_init(table, values);
    for (size_t left = script_choice(script, 6); left > 0; left--) {
        const char *key = script_setting(script, table, &value);

        settings_set(table, values, key, buffer_text(&value), &error);
    }
    buffer_free(&value);
}

static enum origin choose_origin(struct script *script, const struct profile *profile)
{
    const enum origin origins[] = {
        ORIGIN_CLIENT,
        ORIGIN_MESSAGE,
        ORIGIN_HOST,
        profile->has_screen    ? ORIGIN_SCREEN
        : profile->has_records ? ORIGIN_RECORD
                               : ORIGIN_HOST,
    };

    return origins[script_choice(script, COUNT(origins))];
}

void script_output(struct script *script, const struct profile *profile,
                   struct queue *output)
{
    const enum origin origin = choose_origin(script, profile);
    const struct script piece = script_piece(script);
    struct buffer text = {0};

    if (origin == ORIGIN_RECORD || profile->traffic == TRAFFIC_BYTES)
        buffer_add(&text, piece.bytes, piece.length);
    else if (origin == ORIGIN_HOST)
        plain_filter(&(struct plain){0}, piece.bytes, piece.length, &text);
    else
        utf8_join(&(struct utf8_joiner){0}, (const char *)piece.bytes, piece.length,
                  &text);
    if (text.length > 0)
        queue_add(output, origin, buffer_text(&text), text.length);
    buffer_free(&text);
}
