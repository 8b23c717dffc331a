/* Reads the reply to "who are you", and tells it from an operator who began to type. */
#ifndef TERMINAL_TELEPRINTER_ANSWER_H
#define TERMINAL_TELEPRINTER_ANSWER_H

#include "discipline/wire.h"

/* Set `awaited` in a zeroed one as the enquiry is sent. */
struct tty_answer {
    bool awaited;
    usec ends_at; /* 0 until something is heard */
    struct buffer heard;
    struct buffer name; /* printing characters only; empty if there was no reply */
};

void tty_answer_free(struct tty_answer *answer);
/* Takes what teletype_key gave, 0 included. */
void tty_answer_hear(struct tty_answer *answer, uint32_t character,
                     const struct wire *wire, usec now);
/* When the reply will be over. */
usec tty_answer_deadline(const struct tty_answer *answer, const struct wire *wire);
/* Ends the wait. What stays in `heard` was typed, and is the caller's to pass on. */
void tty_answer_finish(struct tty_answer *answer);

#endif
