#include "terminal/td820/screen/view.h"

void td820_view_clear(struct td820_view *view, struct td820_pen *pen)
{
    if (view->in_forms_mode)
        td820_pen_leave_forms(pen);
    else
        td820_pen_clear(pen);
    view->in_forms_mode = view->has_frame = false;
    view->hides_typing = view->holds_secret = false;
}

void td820_view_paint_page(struct td820_view *view, struct td820_pen *pen, bool afresh)
{
    struct td820_page *page = &view->page;
    const int text_end =
        page->row * pen->terminal->columns + td820_page_extent(page, page->row);

    if (view->hides_typing)
        page->changed = LESSER(page->changed, view->blank_place);
    view->hides_typing = false;
    if (afresh || pen->terminal->clears_on_receive) {
        td820_view_clear(view, pen);
    } else {
        td820_pen_move(pen, LESSER(page->changed, text_end));
        td820_pen_escape(pen, view->showing == SHOWING_CROWDED ? TD820_ERASE_LINE
                                                               : TD820_ERASE_PAGE);
    }
    td820_page_paint(page, pen);
}

/* Blank video begins in the space after the prompt, and ends with the next row. */
void td820_view_hide_typing(struct td820_view *view, struct td820_pen *pen)
{
    struct td820_page *page = &view->page;
    const int columns = pen->terminal->columns;

    if (page->end == page->forgotten || page->cells[page->end - 1] != ' ')
        td820_page_end_at(page, page->end + 1, page->line_closed);
    view->hides_typing = true;
    view->blank_place = page->end - 1;
    td820_pen_move(pen, view->blank_place);
    td820_pen_put(pen, TD820_BLANK);
    td820_pen_move(pen, LESSER(page->row + 2, pen->terminal->rows) * columns - 2);
    td820_pen_put(pen, TD820_PLAIN);
    td820_pen_move(pen, page->end);
}

void td820_view_paint_frame(struct td820_view *view, const struct td820_frame *shown,
                            struct td820_pen *pen)
{
    struct td820_frame old = *shown;

    if (!view->has_frame || pen->terminal->clears_on_receive) {
        td820_view_clear(view, pen);
        td820_frame_init(&old);
    }
    td820_frame_paint(&view->frame, &old, pen);
    td820_page_init(&view->page, pen->terminal);
    view->has_frame = true;
    view->hides_typing = view->frame.cells[0] == TD820_BLANK;
    view->holds_secret = false;
}

void td820_view_ask_to_turn(struct td820_view *view, struct td820_pen *pen, bool afresh)
{
    if (view->has_frame && !afresh) {
        const struct td820_frame shown = view->frame;

        td820_frame_invite(&view->frame, pen->terminal, TD820_TURN_WORDS, false);
        td820_view_paint_frame(view, &shown, pen);
    } else {
        td820_page_ask_to_turn(&view->page);
        td820_view_paint_page(view, pen, afresh);
    }
    view->showing = SHOWING_FULL;
}
