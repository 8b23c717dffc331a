#include "terminal/td820/sim/crt.h"

#include <string.h>

enum {
    FIXED_TAB_SPACING = 8
};

void crt_reset(struct crt *crt)
{
    memset(crt->memory, ' ', sizeof crt->memory);
    memset(crt->tabs, 0, sizeof crt->tabs);
    crt->cursor = 0;
    crt->forms = crt->negative = crt->lower_locked_out = crt->search = false;
    crt->search_code = CRT_ERROR_CHARACTER;
}

static bool opens_field(uint8_t code)
{
    return code == CRT_US || code == CRT_GS;
}

static bool is_delimiter(uint8_t code)
{
    return opens_field(code) || code == CRT_RS;
}

/* The last delimiter at or before the place; -1 if there is none. */
static int delimiter_before(const struct crt *crt, int place)
{
    while (place >= 0 && !is_delimiter(crt->memory[place]))
        place--;
    return place;
}

static int field_end(const struct crt *crt, int place)
{
    while (place < crt_size(crt) && !is_delimiter(crt->memory[place]))
        place++;
    return place;
}

bool crt_in_field(const struct crt *crt, int place)
{
    const int delimiter = delimiter_before(crt, place);

    return delimiter >= 0 && delimiter < place && opens_field(crt->memory[delimiter]);
}

int crt_form_end(const struct crt *crt)
{
    for (int place = crt_size(crt) - 1; place >= 0; place--)
        if (opens_field(crt->memory[place]))
            return field_end(crt, place + 1);
    return 0;
}

static int wrap(const struct crt *crt, int place)
{
    return (place + crt_size(crt)) % crt_size(crt);
}

static int row_start(const struct crt *crt)
{
    return crt->cursor - crt->cursor % crt->columns;
}

void crt_move(struct crt *crt, int distance)
{
    crt->cursor = wrap(crt, crt->cursor + distance);
}

void crt_return(struct crt *crt)
{
    crt->cursor = wrap(crt, row_start(crt) + crt->columns);
}

static bool starts_field(const struct crt *crt, int place)
{
    return place > 0 && opens_field(crt->memory[place - 1]) &&
           !is_delimiter(crt->memory[place]);
}

static bool is_tab_stop(const struct crt *crt, int place)
{
    const int column = place % crt->columns;

    if (crt->forms)
        return starts_field(crt, place);
    return crt->fixed_tabs ? column % FIXED_TAB_SPACING == 0
                           : column == 0 || crt->tabs[column];
}

static bool is_sought(const struct crt *crt, int place)
{
    return crt->search && crt->memory[place] == crt->search_code;
}

static bool is_skip_stop(const struct crt *crt, int place)
{
    return is_sought(crt, place) || (crt->forms && starts_field(crt, place));
}

/* Goes once round the screen, beginning next to `from`; stays put if it finds none. */
static void seek(struct crt *crt, int from, int step,
                 bool (*stops)(const struct crt *crt, int place))
{
    for (int i = 1; i <= crt_size(crt); i++) {
        const int place = wrap(crt, from + i * step);

        if (stops(crt, place)) {
            const bool justified =
                crt->forms && place > 0 && crt->memory[place - 1] == CRT_GS;

            crt->cursor = justified ? GREATER(field_end(crt, place) - 1, place) : place;
            return;
        }
    }
}

void crt_tab(struct crt *crt)
{
    seek(crt, crt->cursor, 1, is_tab_stop);
}

void crt_reverse_tab(struct crt *crt)
{
    const bool in_field = crt->forms && crt_in_field(crt, crt->cursor);

    seek(crt, in_field ? delimiter_before(crt, crt->cursor) : crt->cursor, -1,
         is_tab_stop);
}

void crt_skip(struct crt *crt)
{
    seek(crt, crt->cursor, 1, is_skip_stop);
}

void crt_enter_forms(struct crt *crt)
{
    crt->forms = crt_form_end(crt) > 0;
    crt->cursor = 0;
    if (crt->forms)
        seek(crt, -1, 1, is_skip_stop);
}

static void close_up(struct crt *crt, int start, int end, int count)
{
    memmove(crt->memory + start, crt->memory + start + count,
            (size_t)(end - start - count));
    memset(crt->memory + end - count, ' ', (size_t)count);
}

static void open_up(struct crt *crt, int start, int end, int count)
{
    memmove(crt->memory + start + count, crt->memory + start,
            (size_t)(end - start - count));
    memset(crt->memory + start, ' ', (size_t)count);
}

static void write_in_field(struct crt *crt, uint8_t code)
{
    const int delimiter = delimiter_before(crt, crt->cursor);
    const int end = field_end(crt, crt->cursor);
    const bool last = crt->cursor == end - 1;

    if (crt->memory[delimiter] == CRT_GS && code != CRT_ETX) {
        close_up(crt, delimiter + 1, end, 1);
        crt->cursor = end - 1;
        crt->memory[crt->cursor] = code;
        return;
    }
    crt->memory[crt->cursor] = code;
    if (!last)
        crt->cursor++;
    else if (!crt->overflow_inhibit)
        crt_tab(crt);
}

bool crt_write(struct crt *crt, uint8_t code)
{
    if (is_sought(crt, crt->cursor)) {
        crt->memory[crt->cursor] = code;
        crt_skip(crt);
    } else if (!crt->forms) {
        crt->memory[crt->cursor] = code;
        crt_move(crt, 1);
    } else if (crt_in_field(crt, crt->cursor)) {
        write_in_field(crt, code);
    } else {
        return false;
    }
    return true;
}

/* Where an edit at the cursor stops: at the cursor itself, if that is protected. */
static int edit_end(const struct crt *crt, bool page)
{
    if (crt->forms)
        return crt_in_field(crt, crt->cursor) ? field_end(crt, crt->cursor)
                                              : crt->cursor;
    return page ? crt_size(crt) : row_start(crt) + crt->columns;
}

void crt_clear(struct crt *crt)
{
    crt->cursor = 0;
    crt_clear_page(crt);
    if (crt->forms)
        crt_tab(crt);
}

void crt_clear_line(struct crt *crt)
{
    memset(crt->memory + crt->cursor, ' ',
           (size_t)(edit_end(crt, false) - crt->cursor));
}

void crt_clear_page(struct crt *crt)
{
    if (!crt->forms) {
        memset(crt->memory + crt->cursor, ' ', (size_t)(crt_size(crt) - crt->cursor));
        return;
    }
    for (int place = crt->cursor; place < crt_size(crt); place++)
        if (crt_in_field(crt, place))
            crt->memory[place] = ' ';
}

void crt_insert(struct crt *crt, bool page)
{
    if (edit_end(crt, page) > crt->cursor)
        open_up(crt, crt->cursor, edit_end(crt, page), 1);
}

void crt_delete(struct crt *crt, bool page)
{
    if (edit_end(crt, page) > crt->cursor)
        close_up(crt, crt->cursor, edit_end(crt, page), 1);
}

void crt_insert_line(struct crt *crt)
{
    if (!crt->forms)
        open_up(crt, row_start(crt), crt_size(crt), crt->columns);
}

void crt_delete_line(struct crt *crt)
{
    if (!crt->forms)
        close_up(crt, row_start(crt), crt_size(crt), crt->columns);
}

void crt_roll(struct crt *crt, bool up)
{
    const size_t size = (size_t)crt_size(crt);
    const size_t top = up ? (size_t)crt->columns : size - (size_t)crt->columns;
    uint8_t before[CRT_MOST_CELLS];

    memcpy(before, crt->memory, size);
    memcpy(crt->memory, before + top, size - top);
    memcpy(crt->memory + size - top, before, top);
}
