/* 2553 2870, 3.7.3.3.3, gives the stretches that can be transmitted. */
#include <string.h>

#include "terminal/td820/screen/private.h"
#include "util/utf8.h"

enum {
    FIXED_TAB = 8
};

/* The columns of a row that the operator has typed. */
struct span {
    int from;
    int to;
};

static int size_of(const struct td820_image *image)
{
    return (int)image->cells.length;
}

static int screen_size(const struct td820_terminal *terminal)
{
    return terminal->rows * terminal->columns;
}

static uint8_t sign_at(const struct td820_image *image, int place)
{
    if (place >= size_of(image))
        return ' ';
    return GREATER(buffer_bytes(&image->cells)[place], ' ');
}

static bool leaves_a_blank(uint8_t code)
{
    static const uint8_t codes[] = {
        TD820_FILL,  TD820_TAB,         TD820_REVERSE,
        TD820_PLAIN, TD820_BLINK,       TD820_RIGHT_FIELD_START,
        TD820_BLANK, TD820_FIELD_START, TD820_FIELD_END,
    };

    return memchr(codes, code, sizeof codes) != NULL;
}

static size_t pad(struct td820_image *image, int multiple)
{
    size_t count = 0;

    for (; size_of(image) % multiple != 0; count++)
        buffer_add_byte(&image->cells, ' ');
    return count;
}

static bool build(struct td820_image *image, const uint8_t *text, size_t length,
                  bool padded)
{
    size_t padding = 0;

    buffer_clear(&image->cells);
    buffer_printf(&image->cells, "%*s", image->indent, "");
    for (size_t i = 0; i < length; i++) {
        const uint8_t code = text[i];
        const bool after_return = i > 0 && text[i - 1] == TD820_RETURN;

        if (padded && padding > 0) {
            if (code != ' ' && code != TD820_FILL)
                return false;
            padding--;
        } else if (code == TD820_RETURN || (code == TD820_LINE_FEED && !after_return)) {
            buffer_add_byte(&image->cells, TD820_RETURN);
            padding = pad(image, image->terminal->columns);
        } else if (td820_charset_decode(&image->terminal->charset, code) != 0) {
            buffer_add_byte(&image->cells, code);
        } else if (leaves_a_blank(code)) {
            buffer_add_byte(&image->cells, ' ');
            pad(image, code == TD820_TAB ? FIXED_TAB : 1);
        }
    }
    return true;
}

void td820_image_init(struct td820_image *image, const struct td820_terminal *terminal,
                      const uint8_t *text, size_t length, bool padded)
{
    const size_t columns = (size_t)terminal->columns;
    const bool reaches_the_end = terminal->range == TD820_RANGE_CURSOR_TO_END &&
                                 length > 0 && text[length - 1] == ' ';

    *image = (struct td820_image){.terminal = terminal};
    if (reaches_the_end && memchr(text, TD820_RETURN, length) == NULL)
        image->indent = (int)((columns - length % columns) % columns);
    if (!build(image, text, length, padded))
        build(image, text, length, false);
}

void td820_image_init_at(struct td820_image *image,
                         const struct td820_terminal *terminal, const uint8_t *text,
                         size_t length, int column)
{
    *image = (struct td820_image){.terminal = terminal, .indent = column};
    if (!build(image, text, length, true))
        build(image, text, length, false);
    buffer_consume(&image->cells, (size_t)column);
    image->indent = 0;
}

void td820_image_free(struct td820_image *image)
{
    buffer_free(&image->cells);
}

bool td820_image_is_blank(const struct td820_image *image)
{
    return strspn(buffer_text(&image->cells), " ") == image->cells.length;
}

static uint32_t sum_before(const struct td820_image *image, int place)
{
    return td820_page_sum_cells(buffer_bytes(&image->cells), 0,
                                LESSER(place, size_of(image)));
}

uint32_t td820_image_sum(const struct td820_image *image)
{
    return sum_before(image, size_of(image));
}

/* How many cells agree, up to `most`, from a place in each. */
static int agreement(const struct td820_image *image, int place,
                     const struct td820_page *page, int page_place, int most)
{
    int count = 0;

    while (count < most && td820_page_same(sign_at(image, place + count),
                                           page->cells[page_place + count]))
        count++;
    return count;
}

static bool shows_forgotten(const struct td820_image *image,
                            const struct td820_page *page)
{
    return size_of(image) >= page->forgotten &&
           sum_before(image, page->forgotten) == page->forgotten_sum;
}

/* One row of ours in its place is proof enough: the operator may edit the others. */
static bool shows_our_row(const struct td820_image *image,
                          const struct td820_page *page)
{
    const int columns = image->terminal->columns;

    for (int row = 0; row < image->terminal->rows; row++) {
        const int start = row * columns;
        const int length = LESSER(page->ours[row], td820_page_extent(page, row));
        const int needed = row == page->row ? start + length : start + columns;

        if (td820_page_sum_cells(page->cells, start, start + length) != 0 &&
            size_of(image) >= needed &&
            agreement(image, start, page, start, length) == length)
            return true;
    }
    return false;
}

static bool shows_all(const struct td820_image *image, const struct td820_page *page)
{
    return page->end > 0 && size_of(image) >= page->end &&
           sum_before(image, page->end) == td820_page_sum(page);
}

int td820_image_distance(const struct td820_image *image, const struct td820_page *page)
{
    const int size = screen_size(image->terminal);
    int distance = 0;

    if (size_of(image) > size || image->indent > 0)
        return -1;
    if (!shows_all(image, page) && !shows_our_row(image, page) &&
        !(page->forgotten_sum != 0 && shows_forgotten(image, page)))
        return -1;
    for (int place = page->forgotten; place < size_of(image); place++)
        if (sign_at(image, place) != ' ')
            distance += !td820_page_same(sign_at(image, place), page->cells[place]);
    return distance;
}

/* Rolling the screen, or inserting a line, moves our rows about. */
static bool is_our_row(const struct td820_image *image, int start,
                       const struct td820_page *page)
{
    const int columns = image->terminal->columns;

    for (int row = 0; row < image->terminal->rows; row++)
        if (page->ours[row] > 0 &&
            agreement(image, start, page, row * columns, columns) == columns)
            return true;
    return false;
}

/* The whole words that differ, in a row where our own text has been typed over. */
static struct span typed_over(const struct td820_image *image, int start,
                              const struct td820_page *page, struct span span)
{
    const int width = span.to;

    while (span.to > span.from &&
           (sign_at(image, start + span.to - 1) == ' ' ||
            agreement(image, start + span.to - 1, page, start + span.to - 1, 1) == 1))
        span.to--;
    if (span.to <= span.from)
        return (struct span){0, 0};
    while (span.from > 0 && sign_at(image, start + span.from - 1) != ' ')
        span.from--;
    while (span.to < width && sign_at(image, start + span.to) != ' ')
        span.to++;
    return span;
}

static struct span typed_in(const struct td820_image *image, int row,
                            const struct td820_page *page)
{
    const int columns = image->terminal->columns;
    const int start = row * columns;
    const int width = LESSER(columns, size_of(image) - start);
    const int forgotten = LESSER(GREATER(page->forgotten - start, 0), width);

    if (row >= image->terminal->rows || start >= page->end + columns)
        return (struct span){row == 0 ? image->indent : 0, width};

    const int known = LESSER(td820_page_extent(page, row), width);
    const int same = forgotten + agreement(image, start + forgotten, page,
                                           start + forgotten, known - forgotten);
    if (same >= known)
        return (struct span){row == 0 ? GREATER(same, image->indent) : same, width};
    if (is_our_row(image, start, page))
        return (struct span){0, 0};
    if (same >= page->ours[row])
        return (struct span){GREATER(page->ours[row], forgotten), width};
    return typed_over(image, start, page, (struct span){same, width});
}

static void end_line(struct buffer *line, bool even_if_empty, struct buffer *lines)
{
    while (line->length > 0 && buffer_text(line)[line->length - 1] == ' ')
        buffer_truncate(line, line->length - 1);
    if (line->length > 0 || even_if_empty)
        buffer_printf(lines, "%s\n", buffer_text(line));
    buffer_clear(line);
}

/* With no return stored, only the blanks at a row's end tell that its line ended. */
static bool runs_on(const struct td820_image *image, int end)
{
    return image->terminal->range == TD820_RANGE_TYPED ||
           sign_at(image, end - 1) != ' ' || sign_at(image, end - 2) != ' ';
}

void td820_image_lines(const struct td820_image *image, const struct td820_page *page,
                       struct buffer *lines)
{
    const int columns = image->terminal->columns;
    const uint8_t *cells = buffer_bytes(&image->cells);
    const int fresh = page->line_closed ? (page->row + 1) * columns : page->end;
    struct buffer line = {0};

    for (int start = 0; start < size_of(image); start += columns) {
        const struct span span = typed_in(image, start / columns, page);
        const int end = start + span.to;
        int place = start + span.from;

        if (span.from > 0)
            end_line(&line, false, lines);
        for (; place < end && cells[place] != TD820_RETURN; place++)
            utf8_add(&line,
                     td820_charset_decode(&image->terminal->charset, cells[place]));
        if (place < end)
            end_line(&line, place >= fresh, lines);
        else if (span.to < columns || !runs_on(image, end))
            end_line(&line, false, lines);
    }
    end_line(&line, false, lines);
    buffer_free(&line);
}

void td820_image_copy(const struct td820_image *image, struct td820_page *page,
                      int place)
{
    const int size = screen_size(image->terminal);
    int length = LESSER(size_of(image), size - place);

    for (int i = 0; i < length; i++)
        page->cells[place + i] = sign_at(image, i);
    if (place == 0 && length >= page->forgotten) {
        /* It is all known again, and none of it is new the next time. */
        for (int i = 0; i < page->forgotten; i++)
            page->ours[i / image->terminal->columns] =
                (uint8_t)(i % image->terminal->columns + 1);
        page->forgotten = 0;
        page->forgotten_sum = 0;
    }
    if (place + length == size)
        while (length > 0 && buffer_bytes(&image->cells)[length - 1] == ' ')
            length--;
    if (place + length > page->end)
        td820_page_end_at(page, place + length, true);
}
