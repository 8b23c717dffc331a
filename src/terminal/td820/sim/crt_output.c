/* Reads a TD820's memory: for the line, the printer and the tube. */
#include "terminal/td820/sim/crt.h"
#include "util/utf8.h"

/* The first stored ETX from `start`; `end` if there is none before that. */
static int find_etx(const struct crt *crt, int start, int end)
{
    while (start < end && crt->memory[start] != CRT_ETX &&
           (crt->memory[start] != CRT_GS || !crt->gs_ends_text || crt->forms))
        start++;
    return start;
}

/* What follows a tab identifier is not sent; nor, by inference, what follows a CR. */
static int next_to_read(const struct crt *crt, int place)
{
    if (crt->memory[place] != CRT_HT && (crt->memory[place] != CRT_CR || crt->forms))
        return place + 1;

    struct crt probe = *crt;

    probe.cursor = place;
    (crt->memory[place] == CRT_HT ? crt_tab : crt_return)(&probe);
    while (crt->forms && crt_in_field(crt, probe.cursor - 1))
        probe.cursor--;
    return probe.cursor > place ? probe.cursor : crt_size(crt);
}

void crt_read(struct crt *crt, struct buffer *codes)
{
    const int size = crt_size(crt);
    const bool whole_form = crt->forms && crt->search;
    const enum crt_range range = crt->forms ? crt->forms_range : crt->range;
    int start = whole_form || (crt->forms && range == CRT_TO_END) ? 0 : crt->cursor;
    int end = find_etx(crt, start, size);

    if (!whole_form &&
        (range == CRT_HOME_TO_CURSOR || (range == CRT_STANDARD && end == size))) {
        start = 0;
        end = find_etx(crt, 0, crt->cursor);
    }
    for (int place = start; place < end; place = next_to_read(crt, place))
        if (!crt->forms || whole_form || crt_in_field(crt, place))
            buffer_add_byte(codes, crt->memory[place]);
    crt->cursor = end % size;
}

static uint32_t glyph(const struct crt *crt, uint8_t code)
{
    static const uint32_t symbols[' '] = {
        [CRT_ETX] = U'⊠', [CRT_HT] = U'→', [CRT_CR] = U'∇',
        [CRT_GS] = U'∆',  [CRT_RS] = U'◁', [CRT_US] = U'▷',
    };

    if ((crt->lower_locked_out || !crt->has_lower_case) && code >= 'a' && code <= 'z')
        code = (uint8_t)(code - 'a' + 'A');

    const uint32_t character = code < ' ' ? symbols[code] : crt->glyphs[code];

    return character != 0 ? character : ' ';
}

void crt_print(const struct crt *crt, bool unprotected_only, struct buffer *paper)
{
    int blanks = 0;
    int line_ends = 0;

    for (int place = 0; place < crt_size(crt); place++) {
        const uint8_t code = crt->memory[place];

        if (code <= ' ' ||
            (unprotected_only && crt->forms && !crt_in_field(crt, place))) {
            blanks++;
        } else {
            for (; line_ends > 0; line_ends--)
                buffer_add_byte(paper, '\n');
            buffer_printf(paper, "%*s", blanks, "");
            utf8_add(paper, glyph(crt, code));
            blanks = 0;
        }
        if ((place + 1) % crt->columns == 0) {
            line_ends++;
            blanks = 0;
        }
    }
    buffer_add_byte(paper, '\n');
}

/* What the refresh has met so far (3.3.3.2). */
struct video {
    bool reverse;
    bool blink;
    bool blank;
};

static struct cell refresh_cell(const struct crt *crt, struct video *video,
                                uint8_t code)
{
    const bool marks_fields = crt->forms && crt->negative;

    video->reverse |=
        code == CRT_SO || (marks_fields && (code == CRT_US || code == CRT_GS));
    video->blink |= code == CRT_CAN;
    video->blank |= code == CRT_EM;
    if (code == CRT_SI)
        *video = (struct video){0};

    /* Blank video is solid, in contrast with its background. */
    const bool light = crt->negative ^ video->reverse ^ video->blank;
    const struct cell cell = {
        .character = video->blank ? ' ' : glyph(crt, code),
        .highlights =
            (light ? HIGHLIGHT_REVERSE : 0U) | (video->blink ? HIGHLIGHT_BLINK : 0U),
    };

    if (marks_fields && code == CRT_RS)
        *video = (struct video){0};
    return cell;
}

void crt_show(const struct crt *crt, struct view *view)
{
    struct cell cells[CRT_MOST_CELLS];
    struct video video = {0};

    for (int place = 0; place < crt_size(crt); place++)
        cells[place] = refresh_cell(crt, &video, crt->memory[place]);
    view_show_screen(view, cells, crt->rows, crt->columns, crt->cursor);
}
