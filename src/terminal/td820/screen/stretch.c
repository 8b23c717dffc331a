#include "terminal/td820/screen/stretch.h"

/* How a text lies on the page, if it was sent from a certain place. */
struct fit {
    int end;
    int same; /* characters that the page has there */
    int different;
    int returns;
    bool has_ours;      /* one of the same is the host's */
    bool has_whole_row; /* and so is all that the host wrote on some row */
};

/* The manual does not say whether the blanks after a stored return are sent. */
static size_t padding(const uint8_t *text, size_t length, size_t wanted)
{
    for (size_t i = 0; i < wanted; i++)
        if (i == length || (text[i] != ' ' && text[i] != TD820_FILL))
            return 0;
    return wanted;
}

static struct fit lay(const struct td820_page *page, int start, const uint8_t *text,
                      size_t length)
{
    const int columns = page->terminal->columns;
    struct fit fit = {.end = start};
    bool row_agrees = false;
    int signs = 0;

    for (size_t i = 0; i < length && fit.end <= page->end; i++) {
        const int column = fit.end % columns;
        const uint8_t sign = GREATER(text[i], ' ');

        if (fit.end == page->end) {
            fit.end++;
            break;
        }

        const int ours = LESSER(page->ours[fit.end / columns], columns);
        const bool agrees = td820_page_same(sign, page->cells[fit.end]);
        const bool is_return = text[i] == TD820_RETURN;

        row_agrees = (row_agrees || column == 0) && agrees;
        signs = (column == 0 ? 0 : signs) + (sign != ' ');
        fit.same += agrees && sign != ' ';
        fit.different += !agrees;
        fit.has_ours |= agrees && sign != ' ' && column < ours;
        if (row_agrees && signs > 0 && ours > 0 &&
            (column + 1 == ours ||
             (is_return && column >= td820_page_extent(page, fit.end / columns))))
            fit.has_whole_row = true;
        if (is_return) {
            i += padding(text + i + 1, length - i - 1, (size_t)(columns - column - 1));
            fit.returns++;
        }
        fit.end += is_return ? columns - column : 1;
    }
    return fit;
}

static bool is_better(const struct fit *one, const struct fit *other)
{
    return one->same != other->same ? one->same > other->same
                                    : one->different < other->different;
}

/* After a restart only the shape is left: several rows, that end where the page did. */
static bool has_shape_of_tail(const struct td820_page *page, const uint8_t *text,
                              size_t length)
{
    const size_t columns = (size_t)page->terminal->columns;
    const size_t column = (size_t)page->end % columns;

    if (length <= column)
        return length > 1 && text[length - 1] == ' ' && text[length - 2] > ' ';

    const size_t above = length - column;
    bool has_rows = above > columns;

    for (size_t i = 0; i + 1 < above; i++)
        has_rows |= text[i] == TD820_RETURN;
    if (column > 0 && text[length - 1] == TD820_RETURN)
        return false;
    return (has_rows || column > 0) &&
           (text[above - 1] == TD820_RETURN || (has_rows && text[above - 1] == ' '));
}

bool td820_stretch_is_tail(const struct td820_page *page, const uint8_t *text,
                           size_t length)
{
    const int columns = page->terminal->columns;
    const struct fit home = lay(page, 0, text, length);

    if (td820_page_is_lost(page))
        return has_shape_of_tail(page, text, length);
    for (int start = page->end - 1; start > 0; start--) {
        const struct fit fit = lay(page, start, text, length);
        const bool has_rows = fit.returns > 0 || (int)length > columns;

        if (fit.end < page->end || !fit.has_ours || !is_better(&fit, &home))
            continue;
        if (fit.end == page->end
                ? fit.different == 0 || (has_rows && fit.has_whole_row)
                : has_rows && fit.has_whole_row && fit.same > fit.different)
            return true;
    }
    return false;
}

bool td820_stretch_is_head(const struct td820_page *page, const uint8_t *text,
                           size_t length)
{
    if (page->ours[0] == 0 || length > (size_t)page->terminal->columns)
        return false;

    const struct fit fit = lay(page, 0, text, length);
    const bool is_inside = fit.returns == 0 && fit.end <= page->end;

    return is_inside && fit.has_ours && (fit.different == 0 || fit.has_whole_row);
}
