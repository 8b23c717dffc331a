#include "terminal/td820/screen/view.h"

void td820_view_clear(struct td820_view *view, struct td820_writer *writer)
{
    if (view->in_forms_mode)
        td820_writer_leave_forms(writer);
    else
        td820_writer_clear(writer);
    view->in_forms_mode = view->has_grid = false;
    view->hides_typing = view->holds_secret = false;
}

void td820_view_paint_page(struct td820_view *view, struct td820_writer *writer,
                           bool afresh)
{
    struct td820_page *page = &view->page;
    const int text_end =
        page->row * writer->terminal->columns + td820_page_extent(page, page->row);

    if (view->hides_typing)
        page->changed = LESSER(page->changed, view->blank_place);
    view->hides_typing = false;
    if (afresh || writer->terminal->clears_on_receive) {
        td820_view_clear(view, writer);
    } else {
        td820_writer_move(writer, LESSER(page->changed, text_end));
        td820_writer_escape(writer, view->showing == SHOWING_CROWDED
                                        ? TD820_ERASE_LINE
                                        : TD820_ERASE_PAGE);
    }
    td820_page_paint(page, writer);
}

/* Blank video begins in the space after the prompt, and ends with the next row. */
void td820_view_hide_typing(struct td820_view *view, struct td820_writer *writer)
{
    struct td820_page *page = &view->page;
    const int columns = writer->terminal->columns;

    if (page->end == page->forgotten || page->cells[page->end - 1] != ' ')
        td820_page_end_at(page, page->end + 1, page->line_closed);
    view->hides_typing = true;
    view->blank_place = page->end - 1;
    td820_writer_move(writer, view->blank_place);
    td820_writer_put(writer, TD820_BLANK);
    td820_writer_move(writer,
                      LESSER(page->row + 2, writer->terminal->rows) * columns - 2);
    td820_writer_put(writer, TD820_PLAIN);
    td820_writer_move(writer, page->end);
}

void td820_view_paint_grid(struct td820_view *view, const struct td820_grid *shown,
                           struct td820_writer *writer)
{
    struct td820_grid old = *shown;

    if (!view->has_grid || writer->terminal->clears_on_receive) {
        td820_view_clear(view, writer);
        td820_grid_init(&old);
    }
    td820_grid_paint(&view->grid, &old, writer);
    td820_page_init(&view->page, writer->terminal);
    view->has_grid = true;
    view->hides_typing = view->grid.cells[0] == TD820_BLANK;
    view->holds_secret = false;
}

void td820_view_ask_to_turn(struct td820_view *view, struct td820_writer *writer,
                            bool afresh)
{
    if (view->has_grid && !afresh) {
        const struct td820_grid shown = view->grid;

        td820_grid_invite(&view->grid, writer->terminal, TD820_TURN_WORDS, false);
        td820_view_paint_grid(view, &shown, writer);
    } else {
        td820_page_ask_to_turn(&view->page);
        td820_view_paint_page(view, writer, afresh);
    }
    view->showing = SHOWING_FULL;
}
