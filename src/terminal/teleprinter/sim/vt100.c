/*
 * A VT100 in ANSI mode: the sequences that terminfo's vt100 uses. It shows line-drawing
 * characters as the letters that stand for them, and never falls behind.
 */
#include "terminal/teleprinter/sim/vt100.h"

#include <string.h>

#include "code/ascii.h"

enum {
    ROWS = 24,
    COLUMNS = 80,
    TAB_COLUMNS = 8,
    MOST_PARAMETERS = 16,
    LARGEST_PARAMETER = 255,
    MODE_CURSOR_KEYS = 1,
    MODE_WRAP = 7,
};

struct cursor {
    int row;
    int column; /* COLUMNS after the last has been filled */
    unsigned highlights;
};

struct vt100 {
    struct sim sim;
    struct cell cells[ROWS * COLUMNS];
    struct cursor cursor;
    struct cursor saved;
    int top; /* of the scrolling region */
    int bottom;
    bool wraps;
    bool application_arrows;

    enum {
        IN_TEXT,
        IN_ESCAPE,
        IN_DESIGNATION,
        IN_CSI
    } state;
    int parameters[MOST_PARAMETERS];
    int last_parameter;
};

static const struct setting options[] = {
    {"speed", SETTING_SPEED, offsetof(struct sim, framing.speed), .initial = "9600"},
    {0},
};

static bool configure(struct sim *sim, struct error *error)
{
    struct vt100 *vt = (struct vt100 *)sim;

    sim->framing.data_bits = 8;
    sim->framing.stop_bits = sim->framing.speed <= 110 ? 2 : 1;
    sim->rows = ROWS;
    sim->has_control_key = true;
    vt->bottom = ROWS - 1;
    vt->wraps = true;
    return sim->address[0] == '\0' ||
           error_set(error, "a vt100 has no address: it needs a line to itself");
}

static void erase(struct vt100 *vt, int from, int to)
{
    memset(&vt->cells[from], 0, (size_t)(to - from) * sizeof *vt->cells);
}

static void move_to(struct vt100 *vt, int row, int column)
{
    vt->cursor.row = GREATER(0, LESSER(row, ROWS - 1));
    vt->cursor.column = GREATER(0, LESSER(column, COLUMNS - 1));
}

/* Down a row or up, scrolling at the edge of the region. */
static void feed(struct vt100 *vt, bool down)
{
    const int row = vt->cursor.row;
    const int first = vt->top * COLUMNS;
    struct cell *upper = &vt->cells[first];
    struct cell *lower = upper + COLUMNS;

    if (row != (down ? vt->bottom : vt->top)) {
        move_to(vt, row + (down ? 1 : -1), vt->cursor.column);
        return;
    }
    memmove(down ? upper : lower, down ? lower : upper,
            (size_t)(vt->bottom - vt->top) * COLUMNS * sizeof *upper);
    erase(vt, row * COLUMNS, (row + 1) * COLUMNS);
}

static void print(struct vt100 *vt, uint8_t character)
{
    struct cursor *cursor = &vt->cursor;

    if (cursor->column == COLUMNS) {
        cursor->column = vt->wraps ? 0 : COLUMNS - 1;
        if (vt->wraps)
            feed(vt, true);
    }
    vt->cells[cursor->row * COLUMNS + cursor->column++] =
        (struct cell){character, cursor->highlights};
    sim_record(&vt->sim, character, true);
}

static void obey_control(struct vt100 *vt, uint8_t control)
{
    const int row = vt->cursor.row;
    const int column = LESSER(vt->cursor.column, COLUMNS - 1);

    if (control == ASCII_ESC) {
        vt->state = IN_ESCAPE;
    } else if (control == ASCII_CAN || control == ASCII_SUB) {
        vt->state = IN_TEXT;
    } else if (ascii_is_one_of(control, "\n\v\f")) {
        feed(vt, true);
        sim_record(&vt->sim, '\n', true);
    } else if (control == '\r' || control == '\b') {
        move_to(vt, row, control == '\r' ? 0 : column - 1);
    } else if (control == '\t') {
        move_to(vt, row, column + TAB_COLUMNS - column % TAB_COLUMNS);
        sim_record(&vt->sim, '\t', true);
    } else if (control == '\a') {
        vt->sim.bells++;
    }
}

static void obey_escape(struct vt100 *vt, uint8_t final)
{
    vt->state = final == '[' ? IN_CSI : final < '0' ? IN_DESIGNATION : IN_TEXT;
    memset(vt->parameters, 0, sizeof vt->parameters);
    vt->last_parameter = 0;
    if (final == '7')
        vt->saved = vt->cursor;
    else if (final == '8')
        vt->cursor = vt->saved;
    else if (ascii_is_one_of(final, "DEM"))
        feed(vt, final != 'M');
    else if (final >= '0' && !ascii_is_one_of(final, "[=><H"))
        sim_complain(&vt->sim, "ESC %c is not simulated", final);
    if (final == 'E')
        vt->cursor.column = 0;
}

static void set_mode(struct vt100 *vt, int mode, uint8_t final)
{
    static const unsigned highlights[] = {[1] = HIGHLIGHT_BOLD,
                                          [4] = HIGHLIGHT_UNDERLINE,
                                          [5] = HIGHLIGHT_BLINK,
                                          [7] = HIGHLIGHT_REVERSE};

    if (final == 'm' && mode < (int)COUNT(highlights))
        vt->cursor.highlights =
            mode == 0 ? 0 : vt->cursor.highlights | highlights[mode];
    else if (final != 'm' && mode == MODE_CURSOR_KEYS)
        vt->application_arrows = final == 'h';
    else if (final != 'm' && mode == MODE_WRAP)
        vt->wraps = final == 'h';
}

/* Part of the cells from `start` to `end`, among which is the cursor. */
static void erase_part(struct vt100 *vt, int start, int end)
{
    const int here = vt->cursor.row * COLUMNS + LESSER(vt->cursor.column, COLUMNS - 1);

    erase(vt, vt->parameters[0] == 0 ? here : start,
          vt->parameters[0] == 1 ? here + 1 : end);
}

/* Like the real one, it ignores a sequence that it does not know. */
static void obey_csi(struct vt100 *vt, uint8_t final)
{
    const int row = vt->cursor.row;
    const int column = LESSER(vt->cursor.column, COLUMNS - 1);
    const int first = GREATER(vt->parameters[0], 1);
    const int second = vt->parameters[1];
    const int bottom = second == 0 ? ROWS : LESSER(second, ROWS);

    if (final == 'A' || final == 'B') {
        move_to(vt, final == 'A' ? row - first : row + first, column);
    } else if (final == 'C' || final == 'D') {
        move_to(vt, row, final == 'C' ? column + first : column - first);
    } else if (final == 'H' || final == 'f') {
        move_to(vt, first - 1, second - 1);
    } else if (final == 'J') {
        erase_part(vt, 0, ROWS * COLUMNS);
    } else if (final == 'K') {
        erase_part(vt, row * COLUMNS, (row + 1) * COLUMNS);
    } else if (final == 'r' && first < bottom) {
        vt->top = first - 1;
        vt->bottom = bottom - 1;
        move_to(vt, 0, 0);
    } else if (ascii_is_one_of(final, "hlm")) {
        for (int i = 0; i <= vt->last_parameter; i++)
            set_mode(vt, vt->parameters[i], final);
    }
}

/* Device attributes: a VT100 with no options. */
static void identify(struct vt100 *vt, usec now)
{
    for (const char *reply = "\033[?1;0c"; *reply != '\0'; reply++)
        sim_send(&vt->sim, (uint8_t)*reply, now);
}

static void continue_csi(struct vt100 *vt, uint8_t character, usec now)
{
    int *parameter = &vt->parameters[vt->last_parameter];

    if (character >= '0' && character <= '9') {
        *parameter = LESSER(*parameter * 10 + character - '0', LARGEST_PARAMETER);
    } else if (character == ';') {
        vt->last_parameter += vt->last_parameter < MOST_PARAMETERS - 1;
    } else if (character >= '@') {
        vt->state = IN_TEXT;
        if (character == 'c' && vt->parameters[0] == 0)
            identify(vt, now);
        else
            obey_csi(vt, character);
    }
}

static void receive(struct sim *sim, uint8_t byte, usec now)
{
    struct vt100 *vt = (struct vt100 *)sim;
    const uint8_t character = byte & ASCII_BITS;

    if (character < ' ' || character == ASCII_DEL)
        obey_control(vt, character);
    else if (vt->state == IN_TEXT)
        print(vt, character);
    else if (vt->state == IN_ESCAPE)
        obey_escape(vt, character);
    else if (vt->state == IN_CSI)
        continue_csi(vt, character, now);
    else if (character >= '0')
        vt->state = IN_TEXT;
}

static void receive_break(struct sim *sim, usec now)
{
    (void)sim;
    (void)now;
}

static enum sim_stroke press(struct sim *sim, unsigned code, usec now)
{
    const struct vt100 *vt = (const struct vt100 *)sim;

    if (ascii_is_one_of(code, "ABCD")) {
        sim_send(sim, ASCII_ESC, now);
        sim_send(sim, vt->application_arrows ? 'O' : '[', now);
    }
    sim_send(sim, (uint8_t)code, now);
    return SIM_DONE;
}

static enum sim_stroke press_break(struct sim *sim, usec now)
{
    sim_send_break(sim, sim_delay(sim, 233 * MILLISECOND), now);
    return SIM_DONE;
}

static enum sim_stroke type(struct sim *sim, uint32_t character, usec now)
{
    if (character > ASCII_DEL)
        sim_complain_of_key(sim, character);
    else
        sim_send(sim, character == '\n' ? '\r' : (uint8_t)character, now);
    return SIM_DONE;
}

static usec advance(struct sim *sim, usec now)
{
    (void)sim;
    (void)now;
    return NEVER;
}

static void show(const struct sim *sim, struct view *view)
{
    const struct vt100 *vt = (const struct vt100 *)sim;

    view_show_screen(view, vt->cells, ROWS, COLUMNS,
                     vt->cursor.row * COLUMNS + LESSER(vt->cursor.column, COLUMNS - 1));
}

static void status(const struct sim *sim, struct buffer *text)
{
    (void)sim;
    buffer_add_text(text, "ON LINE");
}

static const struct sim_key keys[] = {
    {"escape", .code = ASCII_ESC, .label = "F2", .help = "ESC"},
    {"break", .press = press_break, .label = "F3", .help = "open the line"},
    {"line-feed", .code = '\n', .label = "F7", .help = "LINE FEED"},
    {"xon", .code = ASCII_DC1, .label = "F8", .help = "Ctrl-Q"},
    {"rubout", .code = ASCII_DEL, .label = "Backspace", .help = "DELETE"},
    {"up", .code = 'A', .label = "Up", .help = "the up arrow"},
    {"down", .code = 'B', .label = "Down", .help = "the down arrow"},
    {"right", .code = 'C', .label = "Right", .help = "the right arrow"},
    {"left", .code = 'D', .label = "Left", .help = "the left arrow"},
    {0},
};

const struct sim_type vt100_simulator = {
    .name = "vt100",
    .size = sizeof(struct vt100),
    .options = options,
    .keys = keys,
    .key_bar = "F2 ESC  F3 BREAK  F7 LINE FEED",
    .configure = configure,
    .receive = receive,
    .receive_break = receive_break,
    .type = type,
    .press = press,
    .advance = advance,
    .show = show,
    .status = status,
};
