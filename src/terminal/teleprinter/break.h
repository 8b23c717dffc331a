/*
 * Tells a break from data. Many adapters deliver a break as a run of zeros and then one
 * unpredictable character (IBM Series/1 Attachment Features Description, GA34-0031).
 */
#ifndef TERMINAL_TELEPRINTER_BREAK_H
#define TERMINAL_TELEPRINTER_BREAK_H

#include "util/framing.h"

enum tty_heard {
    TTY_HEARD_DATA,
    TTY_HEARD_NOTHING, /* fill, or more of the same break */
    TTY_HEARD_BREAK,
};

struct tty_break {
    int zeros_needed; /* 0 if zeros are never a break */
    uint8_t mask;
    usec gap; /* the longest between two bytes of a run */

    int zeros;
    bool filling; /* the zeros follow a line end */
    usec run_ends;
    usec break_ends;
};

void tty_break_init(struct tty_break *detector, const struct framing *framing,
                    int zeros_needed);
enum tty_heard tty_break_hear(struct tty_break *detector, uint8_t byte, usec now);
/* The byte just heard ended a line, so zeros that follow it at once are fill. */
void tty_break_expect_fill(struct tty_break *detector);
/* The line is, or will be, at space until then. False if that break is known already.
 */
bool tty_break_note(struct tty_break *detector, usec now, usec until);

#endif
