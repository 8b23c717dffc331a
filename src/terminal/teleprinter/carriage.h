/*
 * When the printer is free for the host. A machine that prints its own keys has one
 * carriage for both ends, and on a loop one circuit too: output waits for the operator
 * to finish, and for the carriage to come to rest.
 */
#ifndef TERMINAL_TELEPRINTER_CARRIAGE_H
#define TERMINAL_TELEPRINTER_CARRIAGE_H

#include "terminal/teleprinter/teletype.h"

struct carriage {
    struct teletype *machine;
    usec character_time;
    bool shared; /* the keys move it */

    bool typing;       /* a line has been begun */
    bool needs_return; /* the operator's line end lacked it */
    bool needs_feed;
    usec quiet_at; /* when the operator will be taken to have finished */
    usec rests_at;
    int reach; /* the furthest that a Selectric's carrier can be from the margin */
};

void carriage_init(struct carriage *carriage, struct teletype *machine,
                   usec character_time, bool shared);
/* Follows a byte from the keyboard, and the `key` that teletype_key made of it. */
void carriage_key(struct carriage *carriage, uint8_t byte, uint32_t key, usec now);
/* The operator has sent a break, and so given up any line that was begun. */
void carriage_break(struct carriage *carriage, usec now);
/* Follows a byte of ours, which starts along the line at that time. */
void carriage_sent(struct carriage *carriage, uint8_t byte, usec starts_at);
/* When the machine's next byte may start along the line. */
usec carriage_free_at(const struct carriage *carriage);
/* Before output: owes whatever the operator's line end lacked. */
void carriage_finish_line(struct carriage *carriage);

#endif
