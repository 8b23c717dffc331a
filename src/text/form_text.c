/* A form and its reply, as plain text. */
#include <string.h>

#include "text/form.h"
#include "util/utf8.h"

enum {
    SECRET_MARK = '~'
};

static void trim_end(struct buffer *text)
{
    while (text->length > 0 && buffer_text(text)[text->length - 1] == ' ')
        buffer_truncate(text, text->length - 1);
}

static uint32_t look_of(const struct form_cell *cell, bool hidden)
{
    switch (cell->role) {
    case FORM_FIELD_START:
    case FORM_RIGHT_FIELD_START:
        return '[';
    case FORM_FIELD_END:
        return ']';
    case FORM_TEXT:
    case FORM_FIELD:
        return hidden ? ' ' : cell->character;
    default:
        return ' ';
    }
}

void form_picture(const struct form *form, struct buffer *text)
{
    bool hidden = false;

    for (int i = 0; i < form->row_count; i++) {
        for (int column = 0; column < form->rows[i].width; column++) {
            const struct form_cell *cell = &form->rows[i].cells[column];

            hidden = cell->role == FORM_BLANK || (hidden && cell->role != FORM_PLAIN);
            utf8_add(text, look_of(cell, hidden));
        }
        trim_end(text);
        buffer_add_byte(text, '\n');
    }
}

void form_picture_file(const char *file, size_t length, struct buffer *text)
{
    struct form form;
    struct error error;

    if (!form_parse(&form, file, length, &error))
        return;
    form_picture(&form, text);
    form_free(&form);
}

/* Returns the size of what it took. A control must not pass for a line end. */
static size_t add_value(struct buffer *lines, const char *values, size_t length,
                        int width)
{
    const size_t before = lines->length;
    size_t at = 0;

    for (uint32_t character; width > 0 && at < length; width--) {
        at += utf8_next(values + at, length - at, &character);
        if (utf8_is_control(character))
            character = ' ';
        if (character != ' ' || lines->length > before)
            utf8_add(lines, character);
    }
    trim_end(lines);
    return at;
}

void form_reply(const struct form *form, const char *values, size_t length,
                struct buffer *lines)
{
    size_t at = 0;

    for (int i = 0; i < form->field_count; i++) {
        const struct form_field *field = &form->fields[i];

        if (field->secret)
            buffer_add_byte(lines, SECRET_MARK);
        buffer_printf(lines, "%s=", field->name);
        if (at < length)
            at += add_value(lines, values + at, length - at, field->width);
        buffer_add_byte(lines, '\n');
    }
}

bool form_next_answer(const char **lines, const char *end, struct form_answer *answer)
{
    const char *line = *lines;
    const char *stop = memchr(line, '\n', (size_t)(end - line));
    const char *equals = stop != NULL ? memchr(line, '=', (size_t)(stop - line)) : NULL;

    if (equals == NULL)
        return false;
    answer->secret = *line == SECRET_MARK;
    answer->name = line + answer->secret;
    answer->name_length = (size_t)(equals - answer->name);
    answer->value = equals + 1;
    answer->value_length = (size_t)(stop - answer->value);
    *lines = stop + 1;
    return true;
}

void form_censor(const char *lines, size_t length, struct buffer *text)
{
    const char *end = lines + length;

    for (struct form_answer answer; form_next_answer(&lines, end, &answer);) {
        buffer_add(text, answer.name, answer.name_length);
        if (answer.secret)
            buffer_add_text(text, "=" FORM_SECRET "\n");
        else
            buffer_printf(text, "=%.*s\n", (int)answer.value_length, answer.value);
    }
}
