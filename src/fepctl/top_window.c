#include "fepctl/top_window.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "util/utf8.h"

/* The alternate screen, with no cursor and no wrapping; and back. */
#define ENTER "\033[?1049h\033[?25l\033[?7l"
#define LEAVE "\033[?7h\033[?25h\033[?1049l"

enum {
    FAR = 1 << 20, /* lines: beyond either end */
    SIDESTEP = 8,
};

static const struct key {
    const char *spellings[4];
    int lines;
    int pages;
    int columns;
} keys[] = {
    {{"j", "\033[B", "\033OB"}, .lines = 1},
    {{"k", "\033[A", "\033OA"}, .lines = -1},
    {{"l", "\033[C", "\033OC"}, .columns = SIDESTEP},
    {{"h", "\033[D", "\033OD"}, .columns = -SIDESTEP},
    {{" ", "\033[6~"}, .pages = 1},
    {{"b", "\033[5~"}, .pages = -1},
    {{"G", "\033[F", "\033OF", "\033[4~"}, .lines = FAR},
    {{"g", "\033[H", "\033OH", "\033[1~"}, .lines = -FAR},
};

bool top_window_is_possible(void)
{
    const char *term = getenv("TERM");

    return isatty(STDIN_FILENO) && isatty(STDOUT_FILENO) && term != NULL &&
           strcmp(term, "dumb") != 0;
}

void top_window_enter(struct top_window *window)
{
    tcgetattr(STDIN_FILENO, &window->original);

    struct termios mode = window->original;
    mode.c_lflag &= ~(tcflag_t)(ICANON | ECHO);
    mode.c_cc[VMIN] = 1;
    mode.c_cc[VTIME] = 0;
    tcsetattr(STDIN_FILENO, TCSANOW, &mode);
    fputs(ENTER, stdout);
}

void top_window_leave(const struct top_window *window)
{
    fputs(LEAVE, stdout);
    fflush(stdout);
    tcsetattr(STDIN_FILENO, TCSANOW, &window->original);
}

static const char *next_line(const char *text)
{
    text += strcspn(text, "\n");
    return text + (*text != '\0');
}

static void draw_line(int row, const char *text, int left, int columns)
{
    size_t length = strcspn(text, "\n");

    printf("\033[%d;1H\033[K", row);
    for (int column = 0; length > 0 && column < left + columns; column++) {
        uint32_t character;
        const size_t size = utf8_next(text, length, &character);

        if (column >= left)
            fwrite(character == '\t' ? " " : text, 1, size, stdout);
        text += size;
        length -= size;
    }
}

/* Keeps the view on the text, and returns how many lines that has. */
static int confine(struct top_window *window, const char *text, int columns)
{
    int count = 0;
    int widest = 0;

    for (; *text != '\0'; text = next_line(text), count++) {
        const int width = (int)utf8_count(text, strcspn(text, "\n"));

        widest = GREATER(widest, width);
    }
    window->top = GREATER(LESSER(window->top, count - window->page), 0);
    window->left = GREATER(LESSER(window->left, widest - columns), 0);
    return count;
}

void top_window_draw(struct top_window *window, const char *text)
{
    struct winsize size;
    const char *body = next_line(text);
    char footer[96];

    if (ioctl(STDOUT_FILENO, TIOCGWINSZ, &size) != 0 || size.ws_row == 0 ||
        size.ws_col == 0)
        size = (struct winsize){.ws_row = 24, .ws_col = 80};
    window->page = GREATER(size.ws_row - 2, 1);

    const int count = confine(window, body, size.ws_col);
    for (int i = 0; i < window->top; i++)
        body = next_line(body);
    draw_line(1, text, 0, size.ws_col);
    for (int i = 0; i < window->page; i++, body = next_line(body))
        draw_line(2 + i, body, window->left, size.ws_col);
    snprintf(footer, sizeof footer, "q quits; arrows and space scroll; %d-%d of %d",
             LESSER(window->top + 1, count), LESSER(window->top + window->page, count),
             count);
    draw_line(2 + window->page, footer, 0, size.ws_col);
    fflush(stdout);
}

/* Returns how many bytes the first key took. */
static size_t take_key(struct top_window *window, const char *typed)
{
    for (const struct key *key = keys; key < keys + COUNT(keys); key++) {
        for (size_t i = 0; i < COUNT(key->spellings); i++) {
            const char *spelling = key->spellings[i];

            if (spelling == NULL || strncmp(typed, spelling, strlen(spelling)) != 0)
                continue;
            window->top += key->lines + key->pages * window->page;
            window->top = GREATER(window->top, 0);
            window->left += key->columns;
            return strlen(spelling);
        }
    }
    return 1;
}

bool top_window_take_keys(struct top_window *window)
{
    char typed[256] = "";
    const ssize_t length = read(STDIN_FILENO, typed, sizeof typed - 1);

    for (const char *at = typed; at < typed + GREATER(length, 0);)
        at += take_key(window, at);
    return length > 0 && memchr(typed, 'q', (size_t)length) == NULL;
}
