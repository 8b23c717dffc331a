#include "sim/paper.h"

#include <string.h>

#include "util/macros.h"

void paper_strike(struct paper *paper, uint32_t character)
{
    struct cell *cell =
        &paper->lines[paper->line][LESSER(paper->column, PAPER_COLUMNS - 1)];

    if (character == ' ')
        return;
    if (cell->character != 0)
        cell->highlights |= character == '_' || cell->character == '_'
                                ? HIGHLIGHT_UNDERLINE
                                : HIGHLIGHT_BOLD;
    if (cell->character == 0 || character != '_')
        cell->character = character;
}

void paper_feed(struct paper *paper)
{
    paper->line = (paper->line + 1) % PAPER_LINES;
    paper->lines_above = LESSER(paper->lines_above + 1, PAPER_LINES - 1);
    memset(paper->lines[paper->line], 0, sizeof paper->lines[0]);
}

static const struct cell *line_above(const struct paper *paper, int distance)
{
    return paper->lines[(paper->line + PAPER_LINES - distance) % PAPER_LINES];
}

static int rows_needed(const struct paper *paper, int distance, int columns)
{
    const struct cell *line = line_above(paper, distance);
    int last = PAPER_COLUMNS - 1;

    while (last > 0 && line[last].character == 0)
        last--;
    return (distance == 0 ? GREATER(last, paper->column) : last) / columns + 1;
}

void paper_show(const struct paper *paper, struct view *view)
{
    int row = 0;

    for (int distance = 0; distance <= paper->lines_above; distance++)
        row += rows_needed(paper, distance, view->columns);
    row = LESSER(row, view->rows);

    for (int distance = 0; distance <= paper->lines_above && row > 0; distance++) {
        const struct cell *line = line_above(paper, distance);

        row -= rows_needed(paper, distance, view->columns);
        for (int column = 0; column < PAPER_COLUMNS; column++) {
            const int place = row * view->columns + column;

            if (place >= 0 && line[column].character != 0)
                view->cells[place] = line[column];
        }
        if (distance == 0) {
            view->cursor_row = GREATER(row + paper->column / view->columns, 0);
            view->cursor_column = paper->column % view->columns;
        }
    }
}
