/*
 * A message begins by clearing the screen, or by placing the cursor and erasing from
 * there on, so a second copy repairs the first. Only a group's cannot.
 */
#include "presentation/td820_private.h"

#include <string.h>

#include "util/utf8.h"

/* The outcome of laying out the text at the head of the output. */
struct fitting {
    size_t bytes;
    bool rings;
    bool overflows;
};

static bool is_withdrawal(const struct message *message)
{
    return message != NULL && message->origin == ORIGIN_FORM && message->length == 1;
}

/* Whether the latest form before this message has been withdrawn since. */
static bool is_withdrawn(const struct message *message)
{
    while (message != NULL && message->origin != ORIGIN_FORM)
        message = message->next;
    return is_withdrawal(message);
}

const char *td820_obstacle(const struct td820 *screen, const struct queue *output)
{
    if (screen->shown.showing == SHOWING_FULL)
        return "the screen is full, until the operator transmits";
    if (screen->shown.showing == SHOWING_FORM && !is_withdrawn(output->cursor))
        return "a form has not been answered";
    return NULL;
}

static void take(struct queue *output, size_t bytes)
{
    while (bytes > 0) {
        size_t length;

        queue_peek(output, &length);
        length = LESSER(length, bytes);
        queue_take(output, length);
        bytes -= length;
    }
}

static void take_message(struct queue *output)
{
    queue_take(output, output->cursor->length - output->cursor->taken);
}

static bool form_is_next(const struct queue *output)
{
    return queue_can_take(output) && output->cursor->origin == ORIGIN_FORM;
}

/* Passes over forms that nobody wants, or that the screen no longer suits. */
static bool find_form(struct td820 *screen, struct queue *output)
{
    for (; form_is_next(output); take_message(output)) {
        const struct message *message = output->cursor;
        struct form form = {0};
        struct error error;

        if (screen->shared || is_withdrawal(message) || is_withdrawn(message->next) ||
            !form_parse(&form, message->text, message->length, &error))
            continue;
        form_free(&screen->form);
        screen->form = form;
        if (td820_form_fits(&form, &screen->terminal, &error))
            return true;
    }
    return false;
}

static struct fitting lay_out(struct td820_page *page, const struct queue *output)
{
    struct fitting fitting = {0};

    for (const struct message *message = output->cursor;
         message != NULL && !message->held && message->origin != ORIGIN_FORM;
         message = message->next) {
        for (size_t at = message->taken; at < message->length;) {
            uint32_t character;
            const size_t size =
                utf8_next(message->text + at, message->length - at, &character);

            fitting.overflows = !td820_page_write(page, character);
            if (fitting.overflows)
                return fitting;
            fitting.rings |= character == '\a';
            fitting.bytes += size;
            at += size;
        }
    }
    return fitting;
}

static void clear(struct td820_view *view, struct td820_pen *pen)
{
    if (view->in_forms_mode)
        td820_pen_leave_forms(pen);
    else
        td820_pen_clear(pen);
    view->in_forms_mode = false;
}

static void paint(struct td820_view *view, struct td820_pen *pen, bool afresh)
{
    struct td820_page *page = &view->page;
    const int text_end =
        page->row * pen->terminal->columns + td820_page_extent(page, page->row);

    if (afresh || pen->terminal->clears_on_receive) {
        clear(view, pen);
    } else {
        td820_pen_move(pen, LESSER(page->changed, text_end));
        td820_pen_escape(pen, view->showing == SHOWING_CROWDED ? TD820_ERASE_LINE
                                                               : TD820_ERASE_PAGE);
    }
    td820_page_paint(page, pen);
}

static bool must_be_read(const struct td820 *screen)
{
    return screen->terminal.paging && (screen->shown.showing == SHOWING_UNREAD ||
                                       screen->shown.showing == SHOWING_CROWDED);
}

static void ask_to_turn(struct td820_view *view, struct td820_pen *pen, bool afresh)
{
    td820_page_ask_to_turn(&view->page);
    paint(view, pen, afresh);
    view->showing = SHOWING_FULL;
}

static void compose_form(struct td820 *screen, struct queue *output,
                         struct td820_pen *pen)
{
    struct td820_view *view = &screen->composed;

    if (must_be_read(screen)) {
        ask_to_turn(view, pen, false);
        return;
    }
    take_message(output);
    td820_pen_leave_forms(pen);
    td820_page_init(&view->page, &screen->terminal);
    td820_form_draw(&screen->form, pen, &view->page);
    view->showing = SHOWING_FORM;
    view->in_forms_mode = true;
}

static bool can_be_continued(const struct td820_view *view)
{
    return (view->showing == SHOWING_READ || view->showing == SHOWING_UNREAD) &&
           !view->in_forms_mode &&
           !(view->page.terminal->clears_on_receive && view->page.forgotten > 0);
}

/* Text that does not fit below what has been read gets a page to itself. */
static void compose_text(struct td820 *screen, struct queue *output,
                         struct td820_pen *pen)
{
    struct td820_view *view = &screen->composed;
    struct fitting fitting = {.overflows = true};

    if (can_be_continued(view))
        fitting = lay_out(&view->page, output);

    const bool afresh = fitting.overflows && !must_be_read(screen);
    if (afresh) {
        td820_page_init(&view->page, &screen->terminal);
        fitting = lay_out(&view->page, output);
    }
    take(output, fitting.bytes);
    if (fitting.overflows && screen->terminal.paging) {
        ask_to_turn(view, pen, afresh);
    } else {
        paint(view, pen, afresh);
        if (afresh || view->page.end != screen->shown.page.end)
            view->showing = view->page.end > 0 ? SHOWING_UNREAD : SHOWING_READ;
    }
    if (fitting.rings)
        td820_pen_escape(pen, TD820_ALARM);
}

/* It goes to each screen's cursor, on a line of its own, and leaves that line open. */
static void compose_notice(struct td820 *screen, struct queue *output,
                           struct td820_pen *pen)
{
    struct td820_page page;

    td820_page_init(&page, &screen->terminal);
    const struct fitting fitting = lay_out(&page, output);
    take(output, fitting.bytes);
    if (page.row > 0 && td820_page_extent(&page, page.row) == 0)
        page.row--;

    td820_pen_return(pen);
    pen->place = 0;
    td820_page_paint(&page, pen);
    buffer_add(&screen->notice, buffer_bytes(pen->text), pen->text->length);
    if (fitting.rings)
        td820_pen_escape(pen, TD820_ALARM);
}

static void compose_raw(struct td820_view *view, struct queue *output,
                        struct td820_pen *pen)
{
    if (view->in_forms_mode)
        clear(view, pen);
    view->showing = SHOWING_UNKNOWN;
    td820_raw_write(&view->raw, output, pen);
}

void td820_compose(struct td820 *screen, struct queue *output, struct buffer *text)
{
    struct buffer codes = {0};
    struct td820_pen pen = {&screen->terminal, &screen->framing, &codes, .place = 0};

    screen->composed = screen->shown;
    buffer_clear(&screen->notice);
    if (find_form(screen, output))
        compose_form(screen, output, &pen);
    else if (screen->terminal.control_codes)
        compose_raw(&screen->composed, output, &pen);
    else if (screen->shared)
        compose_notice(screen, output, &pen);
    else
        compose_text(screen, output, &pen);

    if (memchr(buffer_bytes(&codes), TD820_KEEP_RECEIVE, codes.length) == NULL)
        td820_pen_finish(&pen);
    buffer_add(text, buffer_bytes(&codes), codes.length);
    buffer_free(&codes);
}

void td820_sent(struct td820 *screen, bool acknowledged)
{
    if (acknowledged) {
        screen->shown = screen->composed;
        td820_page_init(&screen->other, &screen->terminal);
    } else {
        screen->other = screen->composed.page;
        screen->shown.in_forms_mode |= screen->composed.in_forms_mode;
    }
}

void td820_overheard(struct td820 *screen, const struct td820 *group)
{
    struct td820_view *view = &screen->shown;
    const bool was_form = view->in_forms_mode;

    if (group->notice.length == 0 || screen->terminal.control_codes)
        return;
    screen->other = view->page;
    if (screen->terminal.clears_on_receive)
        td820_page_init(&view->page, &screen->terminal);

    /* Any message ends forms mode, and leaves the form's text on the screen. */
    const bool wrapped = td820_page_follow(&view->page, &group->notice);
    view->in_forms_mode = false;
    if (view->showing == SHOWING_FULL || view->showing == SHOWING_CROWDED)
        return;
    view->showing = wrapped || was_form ? SHOWING_CROWDED : SHOWING_UNREAD;
}
