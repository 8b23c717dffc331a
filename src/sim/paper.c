#include "sim/paper.h"

#include <string.h>
#include <uchar.h>

#include "util/macros.h"

/* A mark that stands clear of a letter, and leaves it legible. */
static bool is_slight(uint32_t character)
{
    for (const char16_t *mark = u"'`\"^~,.¨´¯"; *mark != 0; mark++)
        if (*mark == character)
            return true;
    return false;
}

/* What two different characters look like, one on the other. */
static uint32_t blend(uint32_t under, uint32_t over)
{
    static const char16_t *const signs[] = {u"'.!", u",.;", u"=/≠", u"c/¢", u"c|¢",
                                            u"o/ø", u"O/Ø", u"o+⊕", u"O+⊕", u"-:÷",
                                            u"-|†", u"=|‡", u"L-£", u"S|$", u"Y=¥"};

    for (size_t i = 0; i < COUNT(signs); i++)
        if ((signs[i][0] == under && signs[i][1] == over) ||
            (signs[i][0] == over && signs[i][1] == under))
            return signs[i][2];
    if (is_slight(over))
        return under;
    return is_slight(under) ? over : PAPER_BLOT;
}

void paper_strike(struct paper *paper, uint32_t character)
{
    struct cell *cell =
        &paper->lines[paper->line][LESSER(paper->column, PAPER_COLUMNS - 1)];

    if (character == ' ')
        return;
    if (cell->character == 0) {
        cell->character = character;
    } else if (cell->character == character) {
        cell->highlights |= HIGHLIGHT_BOLD;
    } else if (cell->character == '_' || character == '_') {
        cell->highlights |= HIGHLIGHT_UNDERLINE;
        cell->character = character == '_' ? cell->character : character;
    } else {
        cell->character = blend(cell->character, character);
    }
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
