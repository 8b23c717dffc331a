#include "text/scene.h"

#include <stdlib.h>
#include <string.h>

#include "util/alloc.h"

#define CSI "\033["

enum {
    ESC = 0x1B,
    CAN = 0x18,
    LONGEST_SEQUENCE = 128,
    /* After so many lines with no cursor address, a drawing has scrolled away. */
    TALLEST_SCREEN = 200,
};

/* DEC's and xterm's private modes: screens, keys, wrapping, cursor, mouse and paste. */
static const struct mode {
    long number;
    bool is_screen;
    bool usually_on;
} modes[] = {
    {1049, .is_screen = true}, {1047, .is_screen = true},
    {47, .is_screen = true},   {.number = 1},
    {7, .usually_on = true},   {25, .usually_on = true},
    {.number = 1000},          {.number = 1002},
    {.number = 1003},          {.number = 1004},
    {.number = 1006},          {.number = 2004},
};

struct scene {
    enum {
        IN_TEXT,
        IN_ESCAPE,
        IN_CSI,
        IN_STRING,
    } place;
    struct buffer sequence; /* as much as has come */

    bool changed[COUNT(modes)];
    bool keypad;
    bool has_sequences;
    struct buffer margins; /* the sequence that last set them */

    struct buffer drawing;
    bool is_screen;  /* the drawing is of the whole screen, not of a line */
    bool is_partial; /* its start is forgotten */
    bool at_home;    /* the cursor has just been sent there */
    int lines;       /* since the last cursor address */
};

struct scene *scene_new(void)
{
    return xcalloc(1, sizeof(struct scene));
}

void scene_free(struct scene *scene)
{
    buffer_free(&scene->sequence);
    buffer_free(&scene->margins);
    buffer_free(&scene->drawing);
    free(scene);
}

static bool on_alternate_screen(const struct scene *scene)
{
    for (size_t i = 0; i < COUNT(modes); i++)
        if (modes[i].is_screen && scene->changed[i])
            return true;
    return false;
}

static void start_drawing(struct scene *scene, bool is_screen)
{
    buffer_clear(&scene->drawing);
    scene->is_screen = is_screen;
    scene->is_partial = false;
    scene->lines = 0;
}

static void draw(struct scene *scene, const void *bytes, size_t length)
{
    struct buffer *drawing = &scene->drawing;

    if (drawing->length + length > SCENE_LIMIT) {
        const uint8_t *start = buffer_bytes(drawing);
        const size_t half = drawing->length / 2;
        const uint8_t *next = memchr(start + half, ESC, half);

        buffer_consume(drawing, next != NULL ? (size_t)(next - start) : half);
        scene->is_partial = true;
    }
    buffer_add(drawing, bytes, length);
}

static void set_modes(struct scene *scene, const char *numbers, bool on)
{
    for (char *end = NULL; end == NULL || *end == ';'; numbers = end + 1) {
        const long number = strtol(numbers, &end, 10);

        for (size_t i = 0; i < COUNT(modes); i++) {
            if (modes[i].number != number)
                continue;
            scene->changed[i] = on != modes[i].usually_on;
            if (modes[i].is_screen)
                start_drawing(scene, on);
        }
    }
}

/* False if it is not to be drawn again: a question, for one, would be answered twice.
 */
static bool take_csi(struct scene *scene, const char *body, char final, bool was_home)
{
    if (body[0] == '?' && (final == 'h' || final == 'l')) {
        set_modes(scene, body + 1, final == 'h');
        return false;
    }
    if (strcmp(body, "2J") == 0 || (was_home && strcmp(body, "J") == 0)) {
        start_drawing(scene, true);
        draw(scene, buffer_bytes(&scene->margins), scene->margins.length);
        return false;
    }
    if (final == 'H' || final == 'f') {
        scene->at_home = strcmp(body, "H") == 0 || strcmp(body, "1;1H") == 0;
        scene->is_screen = true;
        scene->lines = 0;
    } else if (final == 'r') {
        buffer_clear(&scene->margins);
        buffer_printf(&scene->margins, CSI "%s", body);
    }
    return strchr("cinpqtx", final) == NULL && strcmp(body, "?u") != 0;
}

static void end_sequence(struct scene *scene, char final)
{
    const char *text = buffer_text(&scene->sequence);
    const bool was_home = scene->at_home;
    bool is_drawn = final != 'Z';

    scene->at_home = false;
    if (scene->place == IN_CSI)
        is_drawn = take_csi(scene, text + strlen(CSI), final, was_home);
    else if (text[1] == '=' || text[1] == '>')
        scene->keypad = text[1] == '=';
    if (is_drawn)
        draw(scene, text, scene->sequence.length);
    scene->place = IN_TEXT;
}

static void take_text(struct scene *scene, uint8_t byte)
{
    scene->at_home = false;
    if (byte == '\n' && !on_alternate_screen(scene) &&
        (!scene->is_screen || ++scene->lines > TALLEST_SCREEN))
        start_drawing(scene, false);
    else if (byte != '\a' && byte != '\005') /* ENQ is a question too */
        draw(scene, &byte, 1);
}

static void take_byte(struct scene *scene, uint8_t byte)
{
    const bool is_full = scene->sequence.length == LONGEST_SEQUENCE;

    if (byte == ESC) {
        buffer_clear(&scene->sequence);
        buffer_add_byte(&scene->sequence, byte);
        scene->has_sequences = true;
        scene->place = IN_ESCAPE;
    } else if (byte == CAN ||
               (scene->place == IN_STRING ? byte == '\a'
                                          : scene->place != IN_TEXT && is_full)) {
        scene->place = IN_TEXT;
    } else if (scene->place == IN_TEXT || (scene->place != IN_STRING && byte < ' ')) {
        take_text(scene, byte);
    } else if (!is_full) {
        const bool is_first = scene->sequence.length == 1;

        buffer_add_byte(&scene->sequence, byte);
        if (is_first && byte == '[')
            scene->place = IN_CSI;
        else if (is_first && strchr("]PX^_", byte) != NULL)
            scene->place = IN_STRING;
        else if (scene->place != IN_STRING &&
                 byte >= (scene->place == IN_CSI ? '@' : '0'))
            end_sequence(scene, (char)byte);
    }
}

void scene_follow(struct scene *scene, const uint8_t *bytes, size_t length)
{
    for (size_t i = 0; i < length; i++)
        take_byte(scene, bytes[i]);
}

static void add_modes(const struct scene *scene, bool as_usual, struct buffer *output)
{
    for (size_t i = 0; i < COUNT(modes); i++)
        if (scene->changed[i])
            buffer_printf(output, CSI "?%ld%c", modes[i].number,
                          modes[i].usually_on == as_usual ? 'h' : 'l');
    if (scene->keypad)
        buffer_add_text(output, as_usual ? "\033>" : "\033=");
}

void scene_leave(const struct scene *scene, struct buffer *output)
{
    if (!scene->has_sequences)
        return;
    if (scene->place != IN_TEXT)
        buffer_add_byte(output, CAN);
    /* The usual characters, no insertion, no margins; and below what was drawn. */
    if (scene->is_screen)
        buffer_add_text(output, "\017\033(B" CSI "4l" CSI "r" CSI "999H");
    add_modes(scene, true, output);
    buffer_add_text(output, CSI "m");
}

bool scene_restore(const struct scene *scene, struct buffer *output)
{
    add_modes(scene, false, output);
    if (scene->is_screen)
        buffer_add_text(output, CSI "H" CSI "2J");
    buffer_add(output, buffer_bytes(&scene->drawing), scene->drawing.length);
    if (scene->place != IN_TEXT)
        buffer_add(output, buffer_bytes(&scene->sequence), scene->sequence.length);
    return !scene->is_partial;
}
