/* 2553 2870, tables 6 and 6A, and 3.7.3.1 for the time fill. */
#include "terminal/td820/screen/pen.h"

/* The terminal takes 6 microseconds a cell to search through a form. */
static void fill(struct td820_pen *pen, int cells)
{
    const int64_t bits = pen->framing->stop_bits > 0 ? 10 : 8;
    const int64_t needed = (int64_t)(cells * pen->framing->speed * 6);

    for (int64_t spent = 0; spent < needed; spent += bits * SECOND)
        buffer_add_byte(pen->text, TD820_FILL);
}

void td820_pen_clear(struct td820_pen *pen)
{
    buffer_add_byte(pen->text, TD820_CLEAR);
    pen->place = 0;
}

void td820_pen_move(struct td820_pen *pen, int place)
{
    td820_pen_escape(pen, TD820_CURSOR);
    buffer_add_byte(pen->text, (uint8_t)(' ' + place % pen->terminal->columns));
    buffer_add_byte(pen->text, (uint8_t)(' ' + place / pen->terminal->columns));
    pen->place = place;
}

void td820_pen_return(struct td820_pen *pen)
{
    buffer_add_byte(pen->text, TD820_RETURN);
    pen->place += pen->terminal->columns - pen->place % pen->terminal->columns;
}

void td820_pen_put(struct td820_pen *pen, uint8_t code)
{
    if (code == TD820_FIELD_START)
        code = pen->terminal->field_start;
    else if (code == TD820_FIELD_END)
        code = pen->terminal->field_end;
    buffer_add_byte(pen->text, code);
    pen->place++;
}

void td820_pen_escape(struct td820_pen *pen, enum td820_function function)
{
    buffer_add_byte(pen->text, TD820_ESCAPE);
    buffer_add_byte(pen->text, (uint8_t)function);
}

void td820_pen_enter_forms(struct td820_pen *pen, int place)
{
    if (pen->terminal->forms_by_dc2)
        buffer_add_byte(pen->text, TD820_DC2);
    else
        td820_pen_escape(pen, TD820_FORMS_ON);
    fill(pen, place);
    pen->place = place;
}

void td820_pen_leave_forms(struct td820_pen *pen)
{
    td820_pen_escape(pen, TD820_FORMS_OFF);
    td820_pen_clear(pen);
    fill(pen, pen->terminal->rows * pen->terminal->columns);
}

void td820_pen_finish(struct td820_pen *pen)
{
    if (pen->terminal->keep_receive)
        buffer_add_byte(pen->text, TD820_KEEP_RECEIVE);
    else if (pen->text->length == 0)
        buffer_add_byte(pen->text, TD820_FILL);
}
