#include "terminal/td820/screen/view.h"

#include <string.h>

#include "code/ascii.h"
#include "util/utf8.h"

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

/* SOH, STX, ETX, EOT, ENQ, ACK, NAK, SYN and ETB. */
static bool is_line_control(uint32_t code)
{
    return (code >= 0x01 && code <= 0x06) || (code >= 0x15 && code <= 0x17);
}

/* Table 6A, as far as the codes so far can tell. */
static size_t sequence_length(const struct td820_raw *raw)
{
    if (raw->codes[0] != TD820_ESCAPE)
        return raw->codes[0] == ASCII_DLE ? 2 : 1;
    if (raw->length == 1 || raw->codes[1] == TD820_FILL)
        return 2;
    if (strchr("UV", raw->codes[1]) != NULL)
        return 5;
    if (raw->codes[1] == TD820_CURSOR)
        return 4;
    return strchr("-GHIAB+*)", raw->codes[1]) != NULL ? 3 : 2;
}

static void pass(struct td820_raw *raw, uint8_t code, struct buffer *text)
{
    /* DLE P prints. Before anything else, a DLE could be line control. */
    if (raw->length > 0 && raw->codes[0] == ASCII_DLE && code != 'P')
        raw->length = 0;
    if (code == ASCII_DLE)
        raw->length = 0;
    raw->codes[raw->length++] = code;
    if (raw->length == sequence_length(raw)) {
        buffer_add(text, raw->codes, raw->length);
        raw->length = 0;
    }
}

void td820_raw_write(struct td820_raw *raw, struct queue *output,
                     struct td820_writer *writer)
{
    const size_t most = (size_t)(writer->terminal->rows * writer->terminal->columns) -
                        sizeof raw->codes - APPROXIMATION_SIZE;
    const char *text;
    size_t length;

    while (writer->text->length < most &&
           (text = queue_peek(output, &length)) != NULL &&
           output->cursor->origin != ORIGIN_FORM) {
        uint32_t character;
        uint8_t codes[APPROXIMATION_SIZE];

        queue_take(output, utf8_next(text, length, &character));
        codes[0] = (uint8_t)character;
        const size_t count =
            character <= ASCII_DEL
                ? !is_line_control(character)
                : td820_charset_spell(&writer->terminal->charset, character, codes);
        for (size_t i = 0; i < count; i++)
            pass(raw, codes[i], writer->text);
    }
}

void td820_raw_read(const uint8_t *text, size_t length, struct buffer *input)
{
    for (size_t i = 0; i < length; i++)
        utf8_add(input, text[i]);
}
