#include "sim/view.h"

#include "util/macros.h"

void view_show_screen(struct view *view, const struct cell *cells, int rows,
                      int columns, int cursor)
{
    const int top = GREATER(cursor / columns + 1 - view->rows, 0);
    const int left = GREATER(cursor % columns + 1 - view->columns, 0);

    for (int row = 0; row < LESSER(view->rows, rows); row++)
        for (int column = 0; column < LESSER(view->columns, columns); column++)
            view->cells[row * view->columns + column] =
                cells[(top + row) * columns + left + column];
    view->cursor_row = cursor / columns - top;
    view->cursor_column = cursor % columns - left;
}
