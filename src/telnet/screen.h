/*
 * What a client sees: text, followed by the echo of the line that is being typed.
 * It draws with spaces and backspaces alone, so any terminal will do.
 */
#ifndef TELNET_SCREEN_H
#define TELNET_SCREEN_H

#include <stdbool.h>

#include "util/buffer.h"

/* A zeroed screen is blank. */
struct screen {
    struct buffer output; /* for the owner to send and empty; \n ends a line */
    struct buffer echo;   /* the typing that is on show */
    size_t column;        /* where the text ends and the echo begins */
    const char *label;    /* of the present line, if it has one */
    bool echo_waits;      /* for a key, or for the end of the text's line */
};

/* Each of these takes the echo away first; screen_echo brings it back. Of the control
 * characters, only new line, tab, backspace and bell are shown. */
void screen_text(struct screen *screen, const char *text, size_t length);
/* Starts each line with the label, and a new line when the label is another one. */
void screen_labelled(struct screen *screen, const char *label, const char *text,
                     size_t length);
/* For keys as they are struck: a backspace erases. `label` may be NULL. */
void screen_keys(struct screen *screen, const char *label, const char *text,
                 size_t length);
void screen_fresh_line(struct screen *screen);
/* On a line of its own, in brackets. */
void screen_notice(struct screen *screen, const char *words);

/* Makes the echo match `line`, redrawing no more than has changed. */
void screen_echo(struct screen *screen, const struct buffer *line);
/* Shows all of `line`, and leaves it standing as text. */
void screen_keep(struct screen *screen, const struct buffer *line);
/* The client has echoed a line end for itself. */
void screen_returned(struct screen *screen);

void screen_free(struct screen *screen);

#endif
