/* 2553 2870, tables 6 and 6A, and 3.7.3.1 for the time fill. */
#include "terminal/td820/screen/writer.h"

/* The terminal takes 6 microseconds a cell to search through a form. */
static void fill(struct td820_writer *writer, int cells)
{
    const int64_t bits = writer->framing->stop_bits > 0 ? 10 : 8;
    const int64_t needed = (int64_t)(cells * writer->framing->speed * 6);

    for (int64_t spent = 0; spent < needed; spent += bits * SECOND)
        buffer_add_byte(writer->text, TD820_FILL);
}

void td820_writer_clear(struct td820_writer *writer)
{
    buffer_add_byte(writer->text, TD820_CLEAR);
    writer->place = 0;
}

void td820_writer_move(struct td820_writer *writer, int place)
{
    td820_writer_escape(writer, TD820_CURSOR);
    buffer_add_byte(writer->text, (uint8_t)(' ' + place % writer->terminal->columns));
    buffer_add_byte(writer->text, (uint8_t)(' ' + place / writer->terminal->columns));
    writer->place = place;
}

void td820_writer_return(struct td820_writer *writer)
{
    buffer_add_byte(writer->text, TD820_RETURN);
    writer->place +=
        writer->terminal->columns - writer->place % writer->terminal->columns;
}

void td820_writer_put(struct td820_writer *writer, uint8_t code)
{
    if (code == TD820_FIELD_START)
        code = writer->terminal->field_start;
    else if (code == TD820_FIELD_END)
        code = writer->terminal->field_end;
    buffer_add_byte(writer->text, code);
    writer->place++;
}

void td820_writer_escape(struct td820_writer *writer, enum td820_function function)
{
    buffer_add_byte(writer->text, TD820_ESCAPE);
    buffer_add_byte(writer->text, (uint8_t)function);
}

void td820_writer_enter_forms(struct td820_writer *writer, int place)
{
    if (writer->terminal->forms_by_dc2)
        buffer_add_byte(writer->text, TD820_DC2);
    else
        td820_writer_escape(writer, TD820_FORMS_ON);
    fill(writer, place);
    writer->place = place;
}

void td820_writer_leave_forms(struct td820_writer *writer)
{
    td820_writer_escape(writer, TD820_FORMS_OFF);
    td820_writer_clear(writer);
    fill(writer, writer->terminal->rows * writer->terminal->columns);
}

void td820_writer_finish(struct td820_writer *writer)
{
    if (writer->terminal->keep_receive)
        buffer_add_byte(writer->text, TD820_KEEP_RECEIVE);
    else if (writer->text->length == 0)
        buffer_add_byte(writer->text, TD820_FILL);
}
