#include "text/layout.h"

#include "code/apl.h"
#include "util/macros.h"
#include "util/utf8.h"

enum {
    TEXT_TAB = 8,
    BLOT_WIDTH = 12,
    NARROWEST_MASK = 4,
};

#define BLOT_BACK "\b\b\b\b\b\b\b\b\b\b\b\b"
#define BLOT "MMMMMMMMMMMM" BLOT_BACK "WWWWWWWWWWWW" BLOT_BACK "888888888888" BLOT_BACK

static int on_the_line(const struct layout *layout, int column)
{
    return GREATER(0, LESSER(column, layout->width));
}

static void aim(struct layout *layout, int column)
{
    layout->target = on_the_line(layout, column);
}

static size_t plan_glyphs(struct layout *layout, uint32_t character)
{
    uint32_t parts[2];

    if (layout->apl && character == APL_UNDERSCORE) {
        aim(layout, layout->target - 1);
        character = '_';
    } else if (layout->apl && apl_decompose(character, parts)) {
        layout->glyphs[0] = parts[0];
        layout->glyphs[1] = '\b';
        layout->glyphs[2] = parts[1];
        return 3;
    } else if (layout->apl) {
        character = apl_usual_form(character);
    }
    return approximate(character, layout->has, layout->code, layout->glyphs);
}

static void plan(struct layout *layout, uint32_t character)
{
    switch (character) {
    case '\n':
    case '\v':
    case '\f':
        layout->new_line_due = true;
        break;
    case '\r':
        aim(layout, 0);
        break;
    case '\b':
        aim(layout, layout->target - 1);
        break;
    case '\t':
        aim(layout, (layout->target / TEXT_TAB + 1) * TEXT_TAB);
        break;
    case ' ':
        aim(layout, layout->target + 1);
        break;
    default:
        layout->glyph_count = plan_glyphs(layout, character);
        layout->glyphs_printed = 0;
    }
}

static bool has_plan(const struct layout *layout)
{
    return layout->new_line_due || layout->glyph_count > 0;
}

static void note_strike(struct layout *layout)
{
    const int column = layout->column;

    if (column >= layout->inked) {
        layout->inked = column + 1;
        return;
    }
    if (column < layout->mask_from || column > layout->mask_to || layout->mask_to == 0)
        layout->mask_from = layout->mask_to = column;
    layout->mask_to = GREATER(layout->mask_to, column + 1);
}

static void forget_print(struct layout *layout)
{
    layout->inked = layout->mask_from = layout->mask_to = 0;
}

bool layout_is_on_mask(const struct layout *layout)
{
    return layout->target == layout->mask_from &&
           layout->mask_to - layout->mask_from >= NARROWEST_MASK;
}

void layout_blot(struct layout *layout)
{
    if (layout_is_on_mask(layout))
        return;
    layout->new_line_due =
        layout->target > 0 && layout->target + BLOT_WIDTH > layout->width;
    layout->blot = BLOT;
}

static void plan_blot(struct layout *layout)
{
    while (!has_plan(layout) && *layout->blot != '\0')
        plan(layout, (uint32_t)*layout->blot++);
    if (!has_plan(layout) && layout->target == layout->column)
        layout->blot = NULL;
}

enum step layout_step(struct layout *layout, struct queue *text)
{
    if (layout->blot != NULL)
        plan_blot(layout);
    while (layout_is_settled(layout)) {
        size_t length;
        uint32_t character;
        const char *next = queue_peek(text, &length);

        /* The operator types where the text ends: after a blank, or back on a mask. */
        if (next == NULL)
            return layout->target != layout->column ? STEP_MOVE : STEP_NONE;
        length = utf8_next(next, length, &character);
        plan(layout, character);

        /* Wrap before taking the character, so that it counts with the next line. */
        if (layout->glyph_count > 0 && layout->target == layout->width) {
            layout->glyph_count = 0;
            return STEP_NEW_LINE;
        }
        queue_take(text, length);
        if (character == '\a')
            return STEP_BELL;
    }
    if (layout->new_line_due || layout->target == layout->width)
        return STEP_NEW_LINE;
    return layout->target != layout->column ? STEP_MOVE : STEP_PRINT;
}

uint32_t layout_glyph(const struct layout *layout)
{
    return layout->glyphs[layout->glyphs_printed];
}

void layout_printed(struct layout *layout)
{
    note_strike(layout);
    layout->target = ++layout->column;
    if (++layout->glyphs_printed == layout->glyph_count) {
        layout->glyph_count = layout->glyphs_printed = 0;
    } else if (layout_glyph(layout) == '\b') {
        layout->target--;
        layout->glyphs_printed++;
    }
}

void layout_new_line(struct layout *layout)
{
    forget_print(layout);
    layout->column = layout->target = 0;
    layout->new_line_due = false;
}

bool layout_is_settled(const struct layout *layout)
{
    return !has_plan(layout) && layout->blot == NULL;
}

bool layout_is_home(const struct layout *layout)
{
    return layout_is_settled(layout) && layout->column == 0 && layout->target == 0;
}

void layout_displace(struct layout *layout, int columns)
{
    forget_print(layout);
    layout->column = on_the_line(layout, layout->column + columns);
    aim(layout, layout->target + columns);
}

void layout_restart(struct layout *layout, int column)
{
    forget_print(layout);
    aim(layout, column);
    layout->column = layout->target;
    layout->blot = NULL;
    layout->new_line_due = false;
    layout->glyph_count = layout->glyphs_printed = 0;
}
