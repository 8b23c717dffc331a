/* 2553 2870, 3.3.3.4. That fields come back end to end is inferred. */
#include "terminal/td820/screen/form.h"

#include "util/utf8.h"

static const uint8_t marks[] = {
    [FORM_FIELD_START] = TD820_FIELD_START,
    [FORM_RIGHT_FIELD_START] = TD820_RIGHT_FIELD_START,
    [FORM_FIELD_END] = TD820_FIELD_END,
    [FORM_REVERSE] = TD820_REVERSE,
    [FORM_BLINK] = TD820_BLINK,
    [FORM_BLANK] = TD820_BLANK,
    [FORM_PLAIN] = TD820_PLAIN,
};

bool td820_form_fits(const struct form *form, const struct td820_terminal *terminal,
                     struct error *error)
{
    for (int i = 0; i < form->row_count; i++) {
        const struct form_row *row = &form->rows[i];

        if (i == terminal->rows)
            return error_set(error, "%d: the form has %d rows, and the screen only %d",
                             row->line, form->row_count, terminal->rows);
        if (row->width > terminal->columns)
            return error_set(error,
                             "%d: the row has %d columns, and the screen only %d",
                             row->line, row->width, terminal->columns);
        for (int column = 0; terminal->gs_ends_text && column < row->width; column++)
            if (row->cells[column].role == FORM_RIGHT_FIELD_START)
                return error_set(error, "%d: a B 9353 has no right-justified fields",
                                 row->line);
    }
    return true;
}

static uint8_t code_of(const struct form_cell *cell, const struct td820_charset *set)
{
    if (cell->role != FORM_TEXT && cell->role != FORM_FIELD)
        return marks[cell->role];
    return td820_charset_nearest(set, cell->character);
}

static void draw_cell(struct td820_writer *writer, int place, uint8_t code)
{
    if (place - writer->place > TD820_MOVE_COST)
        td820_writer_move(writer, place);
    while (writer->place < place)
        td820_writer_put(writer, ' ');
    td820_writer_put(writer, code);
}

void td820_form_draw(const struct form *form, struct td820_writer *writer,
                     struct td820_page *page)
{
    int first_field = 0;

    for (int row = 0; row < form->row_count; row++) {
        for (int column = 0; column < form->rows[row].width; column++) {
            const struct form_cell *cell = &form->rows[row].cells[column];
            const uint8_t code = code_of(cell, &writer->terminal->charset);
            const int place = row * writer->terminal->columns + column;

            if (code != ' ')
                draw_cell(writer, place, code);
            if (first_field == 0 && cell->role == FORM_FIELD)
                first_field = place;
            page->cells[place] = GREATER(code, ' ');
        }
        page->ours[row] = (uint8_t)form->rows[row].width;
    }
    td820_writer_enter_forms(writer, first_field);
    td820_page_end_at(page, first_field, true);
}

void td820_form_read(const struct form *form, const struct td820_terminal *terminal,
                     const uint8_t *text, size_t length, struct buffer *lines)
{
    struct buffer values = {0};
    const uint8_t *const end = text + length;

    for (int field = 0; field < form->field_count; field++) {
        int room = form->fields[field].width;

        /* The tab field identifier stands for the rest of its field. */
        for (; room > 0 && text < end && *text != TD820_TAB; room--) {
            const uint32_t character =
                td820_charset_decode(&terminal->charset, *text++);

            utf8_add(&values, character != 0 ? character : ' ');
        }
        if (room > 0 && text < end)
            text++;
        buffer_printf(&values, "%*s", room, "");
    }
    form_reply(form, buffer_text(&values), values.length, lines);
    buffer_free(&values);
}
