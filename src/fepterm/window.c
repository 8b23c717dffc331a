/* One station at a time in the user's terminal window, above its lights and keys. */
#define NCURSES_WIDECHAR 1

#include <ctype.h>
#include <curses.h>
#include <event2/event.h>
#include <poll.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>
#include <wchar.h>

#include "fepterm/circuit.h"
#include "fepterm/frontend.h"
#include "sim/paper.h"
#include "util/alloc.h"
#include "util/utf8.h"

/* Which of the user's keys stands for which of the terminal's. */

enum {
    HELP_COLUMNS = 2,
    HELP_WIDTH = 40,
};

static const struct {
    const char *label;
    unsigned key;
    bool function;
} labels[] = {
    {"Enter", '\n', false},     {"Tab", '\t', false},
    {"Backspace", '\b', false}, {"Shift-Tab", KEY_BTAB, true},
    {"Up", KEY_UP, true},       {"Down", KEY_DOWN, true},
    {"Left", KEY_LEFT, true},   {"Right", KEY_RIGHT, true},
    {"Home", KEY_HOME, true},   {"Insert", KEY_IC, true},
    {"Delete", KEY_DC, true},   {"PgUp", KEY_PPAGE, true},
    {"PgDn", KEY_NPAGE, true},
};

static bool has_label(const char *label, unsigned pressed, bool function)
{
    char numbered[sizeof "F4294967295"];

    for (size_t i = 0; i < COUNT(labels); i++)
        if (labels[i].key == pressed && labels[i].function == function)
            return strcmp(labels[i].label, label) == 0;
    snprintf(numbered, sizeof numbered, "F%u", pressed - KEY_F0);
    return function && strcmp(numbered, label) == 0;
}

/* Where a terminal's keys have no labels, they are F1, F2 and so on. */
/* `pressed` is a character, or a curses key if `function` is set. NULL if unbound. */
static const struct sim_key *keys_find(const struct sim_type *type, unsigned pressed,
                                       bool function)
{
    for (const struct sim_key *key = type->keys; key->name != NULL; key++) {
        if ((key->label != NULL && has_label(key->label, pressed, function)) ||
            (type->keys[0].label == NULL && function &&
             pressed == (unsigned)KEY_F(1 + (key - type->keys))) ||
            (!function && key->letter != 0 && key->letter == (int)pressed + '@'))
            return key;
    }
    return NULL;
}

static void draw_entry(int place, const char *label, char letter, const char *help)
{
    move(2 + place / HELP_COLUMNS, 1 + place % HELP_COLUMNS * HELP_WIDTH);
    attrset(A_BOLD);
    printw("%-10s%c%c  ", label != NULL ? label : "", letter != 0 ? '^' : ' ',
           letter != 0 ? letter : ' ');
    attrset(A_NORMAL);
    addstr(help);
}

/* Lists them all, from the top of the window. */
static void keys_draw_help(const struct sim *sim)
{
    const struct sim_type *type = sim->type;
    int place = 0;

    attrset(A_NORMAL);
    mvprintw(0, 1, "The keys of a %s. Press any key to go back.", type->name);
    for (const struct sim_key *key = type->keys; key->name != NULL; key++)
        if (key->help != NULL)
            draw_entry(place++, key->label, key->letter, key->help);
    if (sim->rows > 0)
        draw_entry(place++, "Arrows", 0, "move the cursor");
    draw_entry(place++, NULL, 'N', "next station");
    draw_entry(place++, NULL, 'U', "forget type-ahead");
    draw_entry(place, NULL, 'Q', "quit");
}

#define CONTROL(letter) ((wint_t)(letter) - '@')

/* A polled line stirs with every character, and seldom changes what is seen. */
#define FRAME_TIME (50 * MILLISECOND)
#define COMPLAINT_TIME (10 * SECOND)

enum {
    STATUS_ROWS = 3, /* the latest complaint, the lights, the keys */
    STATIONS_LISTED = 6,
    DELETE = 0x7F,
    ESCAPE_WAIT_MS = 25,
};

struct window {
    struct circuit *circuit;
    SCREEN *screen;
    struct event *readable;
    struct event *resized;
    size_t station;
    unsigned bells;
    bool helping;

    struct timer *frame; /* set while a change may be waiting to be drawn */
    usec drawn_at;
    struct buffer drawn; /* the cells, cursor and status of the last frame */

    unsigned complaints;  /* of the station on show, when last looked at */
    struct timer *expiry; /* set while the latest of them is news */
};

static struct sim *current(const struct window *window)
{
    return sim_line_station(window->circuit->line, window->station);
}

static void draw_cell(int row, int column, const struct cell *cell)
{
    const wchar_t character = (wchar_t)cell->character;
    const wchar_t substitute = cell->character == PAPER_BLOT ? L'#' : L'?';
    const wchar_t text[] = {wcwidth(character) >= 0 ? character : substitute, 0};

    attrset((cell->highlights & HIGHLIGHT_BOLD ? A_BOLD : 0) |
            (cell->highlights & HIGHLIGHT_UNDERLINE ? A_UNDERLINE : 0) |
            (cell->highlights & HIGHLIGHT_REVERSE ? A_REVERSE : 0) |
            (cell->highlights & HIGHLIGHT_BLINK ? A_BLINK : 0));
    mvaddwstr(row, column, text);
}

/* A screen takes the rows that it needs, and leaves the rest for the status. */
static int status_rows(const struct sim *sim)
{
    const int spare = sim->rows > 0 ? GREATER(LINES - sim->rows, 1) : STATUS_ROWS;

    return LESSER(LESSER(spare, STATUS_ROWS), LINES - 1);
}

static bool is_in_use(const struct view *view, int row)
{
    for (int column = 0; column < view->columns; column++)
        if (view->cells[row * view->columns + column].character > ' ')
            return true;
    return row == view->cursor_row;
}

/* A screen that just fills the window shares its last row with the lights.
 * The caller frees the cells. */
static struct view view_terminal(const struct sim *sim)
{
    const bool shares = sim->rows == LINES;
    struct view view = {.rows = shares ? LINES : LINES - status_rows(sim),
                        .columns = COLS};

    view.cells = xcalloc((size_t)view.rows * (size_t)COLS, sizeof *view.cells);
    sim->type->show(sim, &view);
    if (shares && !is_in_use(&view, view.rows - 1))
        view.rows--;
    return view;
}

static void draw_terminal(const struct view *view)
{
    for (int i = 0; i < view->rows * view->columns; i++)
        if (view->cells[i].character != 0)
            draw_cell(i / view->columns, i % view->columns, &view->cells[i]);
    move(view->cursor_row, view->cursor_column);
}

static void add_last_line(struct buffer *text, const struct buffer *lines)
{
    const char *start = buffer_text(lines);

    if (lines->length > 0) {
        const char *end = memrchr(start, '\n', lines->length - 1);
        const char *line = end != NULL ? end + 1 : start;

        utf8_add_escaped(text, line, strcspn(line, "\n"));
    }
}

static void describe_trouble(const struct window *window, struct buffer *text)
{
    const struct sim *sim = current(window);

    if (!window->circuit->up) {
        add_last_line(text, &window->circuit->notices);
    } else if (sim->complaint_count > 0 &&
               (window->helping || timer_is_set(window->expiry))) {
        buffer_printf(text, "Complaint %u: ", sim->complaint_count);
        add_last_line(text, &sim->complaints);
    }
}

static void describe_lights(const struct window *window, struct buffer *text)
{
    const struct sim_line *line = window->circuit->line;
    const struct sim *sim = current(window);
    const size_t ahead = sim_line_typed_ahead(line, sim);
    const size_t first = window->station - window->station % STATIONS_LISTED;

    buffer_printf(text, " %s ", sim->type->name);
    for (size_t i = first; sim->address[0] != '\0' &&
                           i < LESSER(sim_line_size(line), first + STATIONS_LISTED);
         i++) {
        const struct sim *other = sim_line_station(line, i);

        /* A star marks a station that has printed since it was last looked at. */
        buffer_printf(text, other == sim ? "[%s%s] " : "%s%s ", other->address,
                      other->heard.length > 0 ? "*" : "");
    }
    buffer_add_text(text, "| ");
    if (window->circuit->up)
        sim->type->status(sim, text);
    else
        buffer_add_text(text, "NO LINE");
    if (ahead > 0)
        buffer_printf(text, " | %zu typed ahead (^U forgets)", ahead);
    if (sim->complaint_count > 0)
        buffer_printf(text, " | complaints: %u", sim->complaint_count);
    if (status_rows(sim) == 1)
        buffer_add_text(text, " | F1 help  ^Q quit");
    buffer_printf(text, " | %s", window->circuit->device->text);
}

static void describe_keys(const struct window *window, struct buffer *text)
{
    /* First, so that a narrow window still shows the way out. */
    buffer_add_text(text, " ^Q quit ");
    if (sim_line_size(window->circuit->line) > 1)
        buffer_add_text(text, " ^N next ");
    if (current(window)->type->key_bar != NULL) {
        buffer_printf(text, " F1 help  %s", current(window)->type->key_bar);
        return;
    }
    for (const struct sim_key *key = current(window)->type->keys; key->name != NULL;
         key++) {
        buffer_printf(text, " ^%c ", key->letter);
        for (const char *at = key->name; *at != '\0'; at++)
            buffer_add_byte(text, (uint8_t)toupper((unsigned char)*at));
        buffer_add_byte(text, ' ');
    }
}

/* With too few rows, the complaint gives way first, and then the keys. */
static void draw_status(const struct window *window, int count)
{
    static const struct {
        void (*describe)(const struct window *window, struct buffer *text);
        int attributes;
    } rows[STATUS_ROWS] = {
        {describe_trouble, A_BOLD},
        {describe_lights, A_REVERSE},
        {describe_keys, A_NORMAL},
    };

    for (int row = 0, i = count < STATUS_ROWS; row < count; row++, i++) {
        struct buffer text = {0};

        rows[i].describe(window, &text);
        attrset(rows[i].attributes);
        mvhline(LINES - count + row, 0, ' ' | (chtype)rows[i].attributes, COLS);
        addnstr(buffer_text(&text), COLS);
        buffer_free(&text);
    }
}

/* Compares all that would be drawn with the last frame, and keeps it for the next. */
static bool has_changed(struct window *window, const struct view *view)
{
    struct buffer frame = {0};

    buffer_add(&frame, view->cells,
               (size_t)(view->rows * view->columns) * sizeof *view->cells);
    buffer_printf(&frame, "%d %d %d\n", view->cursor_row, view->cursor_column,
                  window->helping);
    describe_trouble(window, &frame);
    describe_lights(window, &frame);

    const bool changed =
        frame.length != window->drawn.length ||
        memcmp(buffer_bytes(&frame), buffer_bytes(&window->drawn), frame.length) != 0;
    buffer_free(&window->drawn);
    window->drawn = frame;
    return changed;
}

static void draw(struct window *window)
{
    const struct view view = view_terminal(current(window));

    if (has_changed(window, &view)) {
        erase();
        draw_status(window,
                    window->helping ? STATUS_ROWS : status_rows(current(window)));
        if (window->helping)
            keys_draw_help(current(window));
        else
            draw_terminal(&view);
        refresh();
    }
    free(view.cells);
}

static void on_frame(void *state)
{
    struct window *window = state;
    unsigned bells = 0;

    for (size_t i = 0; i < sim_line_size(window->circuit->line); i++)
        bells += sim_line_station(window->circuit->line, i)->bells;
    if (bells != window->bells)
        beep();
    window->bells = bells;
    buffer_clear(&current(window)->heard);

    report_printers(window->circuit);
    if (current(window)->complaint_count != window->complaints)
        timer_after(window->expiry, COMPLAINT_TIME);
    window->complaints = current(window)->complaint_count;
    window->drawn_at = loop_now();
    draw(window);
}

static void update(void *state)
{
    struct window *window = state;

    if (!timer_is_set(window->frame))
        timer_at(window->frame, usec_later(window->drawn_at + FRAME_TIME, loop_now()));
}

static bool type_character(struct window *window, wint_t character)
{
    struct buffer text = {0};

    utf8_add(&text, character);

    const bool typed = sim_line_type(window->circuit->line, current(window),
                                     buffer_text(&text), loop_now());

    buffer_free(&text);
    return typed;
}

/* Its latest complaint is news again. */
static void show_next_station(struct window *window)
{
    window->station = (window->station + 1) % sim_line_size(window->circuit->line);
    window->complaints = 0;
}

static bool press_own(struct window *window, wint_t key)
{
    if (key == CONTROL('Q'))
        loop_stop();
    else if (key == CONTROL('N'))
        show_next_station(window);
    else if (key == CONTROL('U'))
        sim_line_forget_typed(window->circuit->line, current(window));
    else
        return false;
    return true;
}

static bool press(struct window *window, wint_t key, bool function)
{
    struct sim *sim = current(window);
    const struct sim_key *named = keys_find(sim->type, key, function);

    if (function ? key == KEY_RESIZE : press_own(window, key))
        return true;
    if (window->helping || (function && key == KEY_F(1) && named == NULL)) {
        window->helping = !window->helping;
        return true;
    }
    if (named != NULL)
        return sim_line_press(window->circuit->line, sim, named->name, loop_now());
    return !function &&
           (key >= ' ' || key == '\n' || key == '\t' || key == '\b' ||
            sim->has_control_key) &&
           type_character(window, key);
}

/* Enter and Backspace each come in several forms. */
static bool press_any(struct window *window, wint_t key, bool function)
{
    if (key == (function ? KEY_ENTER : '\r'))
        return press(window, '\n', false);
    if (key == (function ? KEY_BACKSPACE : DELETE))
        return press(window, '\b', false);
    return press(window, key, function);
}

static void read_keys(evutil_socket_t fd, short what, void *context)
{
    struct window *window = context;
    struct pollfd keyboard = {.fd = fd};
    wint_t key;

    (void)what;
    for (int kind; (kind = get_wch(&key)) != ERR;)
        if (!press_any(window, key, kind == KEY_CODE_YES))
            beep();
    if (poll(&keyboard, 1, 0) > 0) /* it has hung up */
        loop_stop();
    circuit_wake(window->circuit);
}

static void follow_size(evutil_socket_t signal, short what, void *context)
{
    struct window *window = context;
    struct winsize size;

    (void)signal;
    (void)what;
    if (ioctl(STDOUT_FILENO, TIOCGWINSZ, &size) == 0 && size.ws_row > 0 &&
        size.ws_col > 0)
        resizeterm(size.ws_row, size.ws_col);
    clearok(curscr, TRUE);
    buffer_clear(&window->drawn);
    update(window);
}

static void *open_window(struct circuit *circuit, const struct options *options,
                         struct error *error)
{
    SCREEN *screen = newterm(NULL, stdout, stdin);

    (void)options;
    if (screen == NULL) {
        error_set(error, "fepterm: cannot draw on this terminal: check TERM");
        return NULL;
    }
    raw();
    noecho();
    nodelay(stdscr, TRUE);
    keypad(stdscr, TRUE);
    set_escdelay(ESCAPE_WAIT_MS);

    struct window *window = xcalloc(1, sizeof *window);

    window->circuit = circuit;
    window->screen = screen;
    window->frame = timer_new(on_frame, window);
    window->expiry = timer_new(update, window);
    window->readable = xcheck(
        event_new(loop_base(), STDIN_FILENO, EV_READ | EV_PERSIST, read_keys, window));
    window->resized = xcheck(evsignal_new(loop_base(), SIGWINCH, follow_size, window));
    event_add(window->readable, NULL);
    event_add(window->resized, NULL);
    return window;
}

static bool close_window(void *state)
{
    struct window *window = state;

    event_free(window->readable);
    event_free(window->resized);
    report_printers(window->circuit);
    timer_free(window->frame);
    timer_free(window->expiry);
    buffer_free(&window->drawn);
    endwin();
    delscreen(window->screen);
    free(window);
    return true;
}

const struct frontend frontend_window = {open_window, update, close_window};
