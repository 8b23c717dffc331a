/* Text on the whole of an ANSI terminal: the first line stays, and the rest scroll. */
#ifndef FEPCTL_TOP_WINDOW_H
#define FEPCTL_TOP_WINDOW_H

#include <stdbool.h>
#include <termios.h>

/* A zeroed one is at the top left. */
struct top_window {
    struct termios original;
    int top; /* lines scrolled away */
    int left;
    int page; /* lines that scroll, as last drawn */
};

/* Whether standard input and output are such a terminal. */
bool top_window_is_possible(void);
void top_window_enter(struct top_window *window);
void top_window_leave(const struct top_window *window);

/* Each line of the text ends with \n. */
void top_window_draw(struct top_window *window, const char *text);
/* Reads the keys that are waiting. False if it is time to quit. */
bool top_window_take_keys(struct top_window *window);

#endif
