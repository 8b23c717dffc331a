#include "fepctl/table.h"

#include <stdlib.h>

#include "fepctl/print.h"
#include "util/alloc.h"
#include "util/utf8.h"

enum {
    GAP = 2
};

/* A NULL row is the headings. Returns the width of the cell. */
static size_t fill_cell(struct buffer *cell, const struct column *column,
                        const json_t *row)
{
    buffer_clear(cell);
    if (row == NULL)
        buffer_add_text(cell, column->heading);
    else
        print_add_value(cell, json_object_get(row, column->key));
    return utf8_count(buffer_text(cell), cell->length);
}

static size_t measure(const struct column *column, const json_t *rows)
{
    struct buffer cell = {0};
    size_t widest = fill_cell(&cell, column, NULL);

    for (size_t i = 0; i < json_array_size(rows); i++) {
        const size_t width = fill_cell(&cell, column, json_array_get(rows, i));

        widest = GREATER(widest, width);
    }
    buffer_free(&cell);
    return widest;
}

static void add_row(struct buffer *text, const struct column *columns,
                    const size_t *widths, size_t count, const json_t *row)
{
    struct buffer cell = {0};
    size_t owed = 0; /* spaces, printed only if something follows them */

    for (size_t i = 0; i < count; i++) {
        const size_t slack = widths[i] - fill_cell(&cell, &columns[i], row);
        const size_t before = columns[i].numeric ? slack : 0;

        buffer_printf(text, "%*s%s", (int)(owed + before), "", buffer_text(&cell));
        owed = slack - before + GAP;
    }
    buffer_add_byte(text, '\n');
    buffer_free(&cell);
}

void table_add(struct buffer *text, const struct column *columns, size_t count,
               const json_t *rows)
{
    size_t *widths = xcalloc(count, sizeof *widths);

    for (size_t i = 0; i < count; i++)
        widths[i] = measure(&columns[i], rows);
    add_row(text, columns, widths, count, NULL);
    for (size_t i = 0; i < json_array_size(rows); i++)
        add_row(text, columns, widths, count, json_array_get(rows, i));
    free(widths);
}

void table_print(const struct column *columns, size_t count, const json_t *rows)
{
    struct buffer text = {0};

    table_add(&text, columns, count, rows);
    fputs(buffer_text(&text), stdout);
    buffer_free(&text);
}
