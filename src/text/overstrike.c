#include "text/overstrike.h"

#include <string.h>

#include "util/utf8.h"

enum {
    MOST_COLUMNS = 256,
    TEXT_TAB = 8,
};

struct cell {
    uint32_t sign;  /* 0 if it is blank */
    uint32_t under; /* a different sign that was struck first, or 0 */
    bool bold;
    bool underlined;
};

struct row {
    struct cell cells[MOST_COLUMNS];
    int margin; /* the column of the first cell */
    int place;
    int end;
    bool returned;
    bool emphasized;
};

/* False if the strike replaces what is there, as a progress report's does. */
static bool strike(struct row *row, uint32_t sign)
{
    struct cell *cell = &row->cells[row->place++];

    if (cell->sign == 0) {
        cell->sign = sign;
    } else if (sign == cell->sign) {
        row->emphasized = cell->bold = true;
    } else if (sign == '_' || cell->sign == '_') {
        row->emphasized = cell->underlined = true;
        cell->sign = sign == '_' ? cell->sign : sign;
    } else if (sign != cell->under) {
        if (row->returned || cell->under != 0)
            return false;
        cell->under = cell->sign;
        cell->sign = sign;
    }
    return true;
}

/* False if the row cannot take the character. */
static bool follow(struct row *row, uint32_t character)
{
    switch (character) {
    case '\b':
        return --row->place >= 0;
    case '\r':
        row->returned = true;
        row->place = 0;
        return row->margin == 0;
    case '\t':
        row->place += TEXT_TAB - (row->margin + row->place) % TEXT_TAB;
        return true;
    case ' ':
        row->place++;
        return true;
    default:
        return !utf8_is_control(character) && !utf8_is_combining(character) &&
               row->place < MOST_COLUMNS && strike(row, character);
    }
}

static void add_strike(struct buffer *line, uint32_t sign, bool wanted)
{
    if (wanted) {
        utf8_add(line, sign);
        buffer_add_byte(line, '\b');
    }
}

static void add_cell(struct buffer *line, const struct cell *cell,
                     enum overstrike_style style)
{
    add_strike(line, '_', cell->underlined && style == OVERSTRIKE_ON_GLASS);
    add_strike(line, cell->under, cell->under != 0 && style != OVERSTRIKE_NONE);
    add_strike(line, cell->sign, cell->bold && style != OVERSTRIKE_NONE);
    utf8_add(line, cell->sign != 0 ? cell->sign : ' ');
    if (cell->underlined && style == OVERSTRIKE_ON_PAPER)
        buffer_add_text(line, "\b_");
}

size_t overstrike_rewrite(const char *text, size_t length, int column,
                          enum overstrike_style style, struct buffer *line)
{
    const char *line_end = memchr(text, '\n', length);

    if (line_end != NULL)
        length = (size_t)(line_end - text);
    while (line_end != NULL && length > 0 && text[length - 1] == '\r')
        length--;
    if (memchr(text, '\b', length) == NULL && memchr(text, '\r', length) == NULL)
        return 0;

    struct row row = {.margin = column};
    for (size_t at = 0; at < length;) {
        const bool rubs_out = length - at >= 3 && memcmp(text + at, "\b \b", 3) == 0;
        uint32_t character;

        at += utf8_next(text + at, length - at, &character);
        if (rubs_out || !follow(&row, character) || row.place > MOST_COLUMNS)
            return 0;
        if (row.place > row.end)
            row.end = row.place;
    }
    /* An unfinished line that stops short of its end is a mask, or is being edited. */
    if (!row.emphasized || (line_end == NULL && row.place != row.end))
        return 0;
    for (int i = 0; i < row.end; i++)
        add_cell(line, &row.cells[i], style);
    return length;
}

void overstrike_for_screen(const char *text, size_t length, bool mid_line,
                           struct buffer *shown)
{
    for (const char *end; (end = memchr(text, '\n', length)) != NULL;
         mid_line = false) {
        const size_t size = (size_t)(end + 1 - text);
        const size_t rewritten =
            mid_line ? 0
                     : overstrike_rewrite(text, size, 0, OVERSTRIKE_ON_GLASS, shown);

        buffer_add(shown, text + rewritten, size - rewritten);
        text += size;
        length -= size;
    }
    buffer_add(shown, text, length);
}
