/*
 * Whose turn it is, for a terminal that cannot print while its keyboard is unlocked.
 * This tells the station what its host is doing: by asking the link, or else by the
 * prompt. It asks only while the station's discipline is waiting to know.
 */
#ifndef HOST_TURN_H
#define HOST_TURN_H

#include "host/console.h"
#include "host/link.h"
#include "text/password.h"

/* Zeroed, the call has just begun. */
struct turn {
    bool prompted;   /* the output ends in a prompt */
    bool prompt_due; /* the last line answered a prompt, so another should follow */
    bool invited;    /* the host has said that it waits */
    usec passed_at;  /* when something last passed, either way */
    usec look_at;
};

/* A line has been typed, and will be sent. */
void turn_note_typed(struct turn *turn, struct station *station, usec now);
/* The host has been given input, or an attention. */
void turn_note_sent(struct turn *turn, usec now);
/* `watch` has seen the output. */
void turn_note_output(struct turn *turn, const struct password_watch *watch, usec now);
void turn_note_go_ahead(struct turn *turn);

/* Before input is decoded: a program that was working may have stopped unseen. */
void turn_refresh(const struct turn *turn, struct station *station,
                  const struct link *link, usec now);
/* `link` is NULL unless the operator is working with a host. Returns when to do this
 * again; 0 if there is no need. */
usec turn_advance(struct turn *turn, struct console *console, const struct link *link,
                  usec now);

#endif
