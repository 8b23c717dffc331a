/* Reads a form's file, in which each character stands for one place on the screen. */
#include "text/form.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "code/ascii.h"
#include "util/alloc.h"
#include "util/setting.h"
#include "util/utf8.h"

#define BLANKS " \t"

enum {
    TAB_WIDTH = 8,
    COMMENT = '#',
    SETTING = '@',
};

static const char escapable[] = "[]{}^~\\#@";
static const char padding[] = " _.";

static const struct form_cell marks[] = {
    {FORM_FIELD_START, '['}, {FORM_FIELD_END, ']'}, {FORM_REVERSE, '{'},
    {FORM_BLINK, '^'},       {FORM_BLANK, '~'},     {FORM_PLAIN, '}'},
};

/* What a field was drawn with, and what the lines that begin with @ have added. */
struct draft {
    char *label;
    struct form_cell *start;
    int width;
    int line; /* that gave it its name */
    char *name;
    char *value;
    int right;
};

struct parser {
    struct form *form;
    struct draft *drafts; /* one for each field */
    int line;
    struct error *error;
};

static const struct setting field_settings[] = {
    {.key = "name", .type = SETTING_TEXT, .offset = offsetof(struct draft, name)},
    {.key = "value", .type = SETTING_TEXT, .offset = offsetof(struct draft, value)},
    {.key = "justify",
     .type = SETTING_CHOICE,
     .offset = offsetof(struct draft, right),
     .choices = (const char *const[]){"left", "right", NULL}},
    {0},
};

/* Trims in place. */
static char *trim(char *text, const char *unwanted)
{
    size_t length = strlen(text);

    while (length > 0 && strchr(unwanted, text[length - 1]) != NULL)
        text[--length] = '\0';
    return text + strspn(text, unwanted);
}

static struct draft *find_draft(const struct parser *parser, const char *label)
{
    struct nearest nearest = {.word = label};

    for (int i = 0; i < parser->form->field_count; i++)
        if (strcasecmp(parser->drafts[i].label, label) == 0)
            return &parser->drafts[i];
    for (int i = 0; i < parser->form->field_count; i++)
        nearest_offer(&nearest, parser->drafts[i].label);
    error_set(parser->error, "no field is drawn as \"%.80s\"%s", label,
              nearest_hint(&nearest));
    return NULL;
}

static bool check_value(const struct draft *draft, struct error *error)
{
    const char *value = draft->value != NULL ? draft->value : "";
    const int count = (int)utf8_count(value, strlen(value));

    if (count > draft->width)
        return error_set(error, "the value has %d characters, and \"%.80s\" holds %d",
                         count, draft->label, draft->width);
    return strchr(value, '\t') == NULL || error_set(error, "a value cannot hold a tab");
}

/* Applies "@LABEL KEY = VALUE" to its draft, and passes over any other line. */
static bool read_setting(struct parser *parser, char *text)
{
    if (*text != SETTING)
        return true;
    char *label = trim(text + 1, BLANKS);
    char *gap = label + strcspn(label, " \t=");
    char *equals = strchr(label, '=');

    if (equals == NULL || gap + strspn(gap, BLANKS) == equals)
        return error_set(parser->error, "a setting reads @FIELD KEY = VALUE; "
                                        "to begin a row with @, write \\@");
    *gap = *equals = '\0';
    struct draft *draft = find_draft(parser, label);
    struct nearest key = {.word = trim(gap + 1, BLANKS)};

    if (draft == NULL)
        return false;
    if (!settings_know(field_settings, &key))
        return error_set(parser->error, "unknown key \"%.80s\"%s", key.word,
                         nearest_hint(&key));
    if (strcasecmp(key.word, "name") == 0)
        draft->line = parser->line;
    return settings_set(field_settings, draft, key.word, trim(equals + 1, BLANKS),
                        parser->error) &&
           check_value(draft, parser->error);
}

static void free_draft(struct draft *draft)
{
    free(draft->label);
    settings_free(field_settings, draft);
}

static bool check_characters(const char *text, size_t length, struct error *error)
{
    uint32_t character;

    for (size_t at = 0; at < length;) {
        at += utf8_next(text + at, length - at, &character);
        if (character == UTF8_REPLACEMENT)
            return error_set(error, "this is not UTF-8: save the file as UTF-8");
        if (character != '\t' && utf8_is_control(character))
            return error_set(error, "a form cannot hold the control character 0x%02X",
                             (unsigned)character);
    }
    return true;
}

static bool check_name(const char *name, struct error *error)
{
    if (*name == '\0')
        return error_set(error, "a field needs a name, as in [name    ]");
    for (const unsigned char *at = (const unsigned char *)name; *at != '\0'; at++)
        if (*at < 0x80 && !isalnum(*at) && !ascii_is_one_of(*at, "_-."))
            return error_set(error,
                             "\"%.80s\" cannot name a field: use letters, digits, _ "
                             "and -, or write \\[ and \\] to show brackets",
                             name);
    return true;
}

static enum form_role role_of(uint32_t character)
{
    for (size_t i = 0; i < COUNT(marks); i++)
        if (marks[i].character == character)
            return marks[i].role;
    return FORM_TEXT;
}

static void add_cell(struct form_row *row, enum form_role role, uint32_t character)
{
    row->cells = xrealloc(row->cells, (size_t)row->width + 1, sizeof *row->cells);
    row->cells[row->width++] = (struct form_cell){role, character};
}

static bool read_cells(struct form_row *row, const char *text, struct error *error)
{
    const char *end = text + strlen(text);
    int column = 0; /* as an editor shows it */

    for (uint32_t character; text < end;) {
        text += utf8_next(text, (size_t)(end - text), &character);
        if (character == '\t') {
            column += TAB_WIDTH - column % TAB_WIDTH;
            while (row->width < column)
                add_cell(row, FORM_TEXT, ' ');
        } else if (character == '\\') {
            if (!ascii_is_one_of((unsigned char)*text, escapable))
                return error_set(error, "write \\\\ to show a backslash");
            add_cell(row, FORM_TEXT, (uint32_t)*text++);
            column += 2;
        } else if (!utf8_is_combining(character)) {
            add_cell(row, role_of(character), character);
            column++;
        }
    }
    while (row->width > 0 && row->cells[row->width - 1].character == ' ')
        row->width--;
    return true;
}

static bool add_field(struct parser *parser, struct form_cell *start, int width,
                      bool secret)
{
    struct form *form = parser->form;
    const size_t count = (size_t)form->field_count;
    struct buffer drawn = {0};

    if (count == FORM_FIELD_LIMIT)
        return error_set(parser->error, "a form has at most %zu fields", count);
    for (int i = 1; i <= width; i++) {
        utf8_add(&drawn, start[i].character);
        start[i] = (struct form_cell){FORM_FIELD, ' '};
    }
    char *inside = xstrdup(buffer_text(&drawn));
    const char *label = trim(inside, padding);

    form->fields = xrealloc(form->fields, count + 1, sizeof *form->fields);
    form->fields[count] = (struct form_field){.width = width, .secret = secret};
    parser->drafts[count] =
        (struct draft){.label = xstrdup(label),
                       .start = start,
                       .width = width,
                       .line = parser->line,
                       .right = label > inside && strlen(inside) == drawn.length};
    form->field_count++;
    free(inside);
    buffer_free(&drawn);
    return check_name(parser->drafts[count].label, parser->error);
}

static bool unpaired(const struct form_row *row, int column, const char *lack,
                     struct error *error)
{
    const char mark = (char)row->cells[column].character;

    return error_set(error, "the %c in column %d %s; to show it, write \\%c", mark,
                     column + 1, lack, mark);
}

/* Leaves *column at the field's end. */
static bool read_field(struct parser *parser, struct form_row *row, int *column,
                       bool secret)
{
    const int start = *column;
    int end = start + 1;

    while (end < row->width && row->cells[end].role == FORM_TEXT)
        end++;
    if (end == row->width || row->cells[end].role != FORM_FIELD_END)
        return unpaired(row, start, "needs a name and then a ]", parser->error);
    *column = end;
    return add_field(parser, &row->cells[start], end - start - 1, secret);
}

static bool read_marks(struct parser *parser, struct form_row *row)
{
    int highlight = -1; /* the column at which it began */
    bool hidden = false;
    int secrets = 0;

    for (int column = 0; column < row->width; column++) {
        const enum form_role role = row->cells[column].role;

        if (role == FORM_FIELD_START) {
            /* On a negative screen, a field's end also ends the hiding. */
            if (hidden && secrets++ > 0)
                return unpaired(row, column, "needs a ~ and } of its own",
                                parser->error);
            if (!read_field(parser, row, &column, hidden))
                return false;
        } else if (role == FORM_FIELD_END || (role == FORM_PLAIN && highlight < 0)) {
            return unpaired(row, column, "ends nothing", parser->error);
        } else if (role == FORM_PLAIN) {
            highlight = -1;
            hidden = false;
            secrets = 0;
        } else if (role != FORM_TEXT) {
            highlight = column;
            hidden |= role == FORM_BLANK;
        }
    }
    return highlight < 0 ||
           unpaired(row, highlight, "needs a } to end its highlight", parser->error);
}

static bool read_row(struct parser *parser, char *text)
{
    struct form *form = parser->form;

    if (*text == SETTING)
        return true;
    if (form->row_count == FORM_ROW_LIMIT)
        return *trim(text, BLANKS) == '\0' ||
               error_set(parser->error, "a form has at most %d rows", FORM_ROW_LIMIT);
    form->rows = xrealloc(form->rows, (size_t)form->row_count + 1, sizeof *form->rows);
    struct form_row *row = &form->rows[form->row_count++];
    *row = (struct form_row){.line = parser->line};
    return read_cells(row, text, parser->error) && read_marks(parser, row);
}

static bool read_lines(struct parser *parser, const char *text, size_t length,
                       bool (*read)(struct parser *, char *line))
{
    bool valid = true;

    parser->line = 0;
    for (size_t at = 0, size; valid && at < length; at += size + 1) {
        const char *end = memchr(text + at, '\n', length - at);

        size = end != NULL ? (size_t)(end - text) - at : length - at;
        char *line = xmemdup(text + at, size);
        parser->line++;
        valid = *line == COMMENT ||
                (check_characters(line, size, parser->error) && read(parser, line));
        free(line);
    }
    return valid;
}

static void fill_field(const struct draft *draft)
{
    const char *value = draft->value != NULL ? draft->value : "";
    const char *end = value + strlen(value);
    struct form_cell *cell = draft->start + 1;

    if (draft->right) {
        draft->start->role = FORM_RIGHT_FIELD_START;
        cell += draft->width - (int)utf8_count(value, strlen(value));
    }
    for (; value < end; cell++)
        value += utf8_next(value, (size_t)(end - value), &cell->character);
}

static bool finish_field(struct parser *parser, int index)
{
    const struct draft *draft = &parser->drafts[index];
    struct form_field *fields = parser->form->fields;
    const char *name = draft->name != NULL ? draft->name : draft->label;

    parser->line = draft->line;
    fields[index].name = xstrdup(name);
    for (int i = 0; i < index; i++) {
        const bool same_name = strcasecmp(fields[i].name, name) == 0;

        if (same_name || strcasecmp(parser->drafts[i].label, draft->label) == 0)
            return error_set(parser->error, "there is already a field \"%.80s\"",
                             same_name ? name : draft->label);
    }
    fill_field(draft);
    return check_name(name, parser->error);
}

static bool read_form(struct parser *parser, const char *text, size_t length)
{
    struct form *form = parser->form;

    if (length > FORM_SIZE_LIMIT)
        return error_set(parser->error, "a form's file is at most %d KiB",
                         FORM_SIZE_LIMIT / 1024);
    if (!read_lines(parser, text, length, read_row))
        return false;
    if (form->field_count == 0)
        return error_set(parser->error, "the form has no field, such as [name    ]");
    while (form->rows[form->row_count - 1].width == 0)
        free(form->rows[--form->row_count].cells);
    if (!read_lines(parser, text, length, read_setting))
        return false;
    for (int i = 0; i < form->field_count; i++)
        if (!finish_field(parser, i))
            return false;
    return true;
}

bool form_parse(struct form *form, const char *text, size_t length, struct error *error)
{
    struct parser parser = {.form = form, .error = error};

    *form = (struct form){0};
    parser.drafts = xcalloc(FORM_FIELD_LIMIT, sizeof *parser.drafts);
    const bool valid = read_form(&parser, text, length);
    for (int i = 0; i < form->field_count; i++)
        free_draft(&parser.drafts[i]);
    free(parser.drafts);
    if (valid)
        return true;
    form_free(form);
    return error_set(error, "%d: %s", GREATER(parser.line, 1), error->text);
}

void form_free(struct form *form)
{
    for (int i = 0; i < form->row_count; i++)
        free(form->rows[i].cells);
    for (int i = 0; i < form->field_count; i++)
        free(form->fields[i].name);
    free(form->rows);
    free(form->fields);
    *form = (struct form){0};
}

/* A form and its reply, as plain text. */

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
