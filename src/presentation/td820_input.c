#include "presentation/td820_private.h"

#include <ctype.h>
#include <string.h>

#include "presentation/td820_image.h"

/* A message, and the page that it is a picture of: NULL if it is all input. */
struct reading {
    struct td820_image image;
    const struct td820_page *page;
    bool doubted; /* it began like the page, but was taken for all input */
};

/* 2553 2870, 3.7.3.3.1 and 3.7.3.3.2. */
static bool is_cursor_message(const uint8_t *text, size_t length)
{
    return length == 4 && text[0] == TD820_ESCAPE && text[1] == TD820_CURSOR &&
           text[2] >= ' ' && text[3] >= ' ';
}

static bool is_numeric_message(const uint8_t *text, size_t length)
{
    return length == 3 && text[0] == TD820_ESCAPE && isdigit(text[1]) &&
           isdigit(text[2]);
}

static bool is_only_typing(const struct td820_page *page)
{
    for (int row = 0; row < page->terminal->rows; row++)
        if (page->ours[row] > 0)
            return false;
    return true;
}

static void find_page(const struct td820 *screen, const uint8_t *text, size_t length,
                      struct reading *reading)
{
    const struct td820_page *const pages[] = {&screen->shown.page, &screen->other};
    int least = TD820_MOST_CELLS + 1;
    bool padded = true;

    for (int way = 0; way < 2; way++) {
        struct td820_image image;

        td820_image_init(&image, &screen->terminal, text, length, way == 0);
        for (size_t i = 0; i < COUNT(pages); i++) {
            const int distance = td820_image_distance(&image, pages[i]);

            if (distance >= 0 && distance < least) {
                least = distance;
                padded = way == 0;
                reading->page = pages[i];
            }
        }
        td820_image_free(&image);
    }
    td820_image_init(&reading->image, &screen->terminal, text, length, padded);
}

/*
 * "LS" and then "LS -L" is one addition from a real terminal, but two commands from
 * one that is cleared each time. Its recent messages tell which this is.
 */
static struct reading interpret(const struct td820 *screen, const uint8_t *text,
                                size_t length)
{
    struct reading reading = {0};

    find_page(screen, text, length, &reading);
    if (reading.page == NULL)
        return reading;

    const bool repeated = td820_image_sum(&reading.image) == screen->typed_sum;
    reading.doubted = !repeated && screen->misses >= TD820_MOST_MISSES &&
                      screen->typed_sum == td820_page_sum(reading.page) &&
                      is_only_typing(reading.page);
    if (screen->terminal.range == TD820_RANGE_TYPED || reading.doubted ||
        (repeated && screen->typed_sum != 0))
        reading.page = NULL;
    return reading;
}

static void read_lines(const struct td820 *screen, const uint8_t *text, size_t length,
                       struct buffer *lines)
{
    struct reading reading = interpret(screen, text, length);
    const size_t before = lines->length;
    struct td820_page blank;

    td820_page_init(&blank, &screen->terminal);
    td820_image_lines(&reading.image, reading.page ? reading.page : &blank, lines);
    td820_image_free(&reading.image);

    /* A return on its own only turns the page. */
    if (screen->shown.showing == SHOWING_FULL && lines->length == before + 1)
        buffer_truncate(lines, before);
}

enum origin td820_read(const struct td820 *screen, const uint8_t *text, size_t length,
                       struct buffer *lines)
{
    const bool is_form =
        screen->shown.showing == SHOWING_FORM && screen->form.field_count > 0;

    if (screen->terminal.control_codes && !is_form) {
        td820_raw_read(text, length, lines);
    } else if (is_cursor_message(text, length)) {
        buffer_printf(lines, "[SPCFY row %d column %d]\n", text[3] - ' ' + 1,
                      text[2] - ' ' + 1);
    } else if (is_numeric_message(text, length)) {
        buffer_printf(lines, "[CONTROL %c%c]\n", text[1], text[2]);
    } else if (is_form) {
        td820_form_read(&screen->form, &screen->terminal, text, length, lines);
        return ORIGIN_FORM_REPLY;
    } else {
        read_lines(screen, text, length, lines);
    }
    return ORIGIN_TERMINAL;
}

/* Whether it may have been typed at our cursor, and sent from there to an ETX. */
static bool may_follow(const struct td820_view *view, const struct td820_image *image)
{
    const enum td820_range range = image->terminal->range;

    return (range == TD820_RANGE_STANDARD || range == TD820_RANGE_TYPED) &&
           (view->showing == SHOWING_READ || view->showing == SHOWING_UNREAD) &&
           !is_only_typing(&view->page) &&
           strchr(buffer_text(&image->cells), TD820_RETURN) == NULL;
}

/*
 * It follows the old text, or is alone on a cleared screen. Output can go on below it
 * either way, as long as nothing above is relied upon.
 */
static void accept_typing(struct td820 *screen, const struct reading *reading)
{
    struct td820_view *view = &screen->shown;
    struct td820_page following = view->page;
    struct td820_page alone;

    if (reading->doubted)
        screen->misses--;
    else if (view->page.end > 0)
        screen->misses = LESSER(screen->misses + 1, TD820_MOST_MISSES);
    screen->typed_sum = td820_image_sum(&reading->image);

    td820_page_init(&alone, &screen->terminal);
    td820_image_copy(&reading->image, &alone, 0);
    if (is_only_typing(&following))
        following = screen->other;
    if (is_only_typing(&following)) {
        following = alone;
    } else {
        td820_image_copy(&reading->image, &following, following.end);
        td820_page_forget(&following);
    }

    if (may_follow(view, &reading->image)) {
        view->page = following;
        screen->other = alone;
    } else {
        view->page = alone;
        screen->other = following;
        view->showing = SHOWING_UNKNOWN;
    }
}

static void accept_picture(struct td820 *screen, const struct reading *reading)
{
    if (reading->page == &screen->other) {
        screen->shown.page = screen->other;
        screen->shown.showing = SHOWING_UNKNOWN;
    }
    td820_image_copy(&reading->image, &screen->shown.page, 0);
    td820_page_init(&screen->other, &screen->terminal);
    screen->typed_sum = 0;
    screen->misses = 0;
}

void td820_accept(struct td820 *screen, const uint8_t *text, size_t length)
{
    struct td820_view *view = &screen->shown;
    const bool is_signal =
        is_cursor_message(text, length) || is_numeric_message(text, length);

    if (view->showing == SHOWING_FORM) {
        if (!is_signal)
            view->showing = SHOWING_UNKNOWN;
        return;
    }
    if (!is_signal && !screen->terminal.control_codes) {
        struct reading reading = interpret(screen, text, length);

        if (reading.page != NULL)
            accept_picture(screen, &reading);
        else if (!td820_image_is_blank(&reading.image))
            accept_typing(screen, &reading);
        td820_image_free(&reading.image);
    }
    if (view->showing == SHOWING_UNREAD)
        view->showing = SHOWING_READ;
    else if (view->showing != SHOWING_READ)
        view->showing = SHOWING_UNKNOWN;
}
