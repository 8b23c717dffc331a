/* Recognises a password prompt at the end of a host's plain output. */
#ifndef TEXT_PASSWORD_H
#define TEXT_PASSWORD_H

#include <stdbool.h>
#include <stddef.h>

/* Zeroed, it has seen nothing. */
struct password_watch {
    char recent[16]; /* in lower case, the latest last */
    bool named;      /* the last line that has any text names a secret */
    bool just_named; /* and ends with that word */
    bool asks;       /* it ends with a colon, or the like */
    bool line_ended;
};

void password_watch(struct password_watch *watch, const char *output, size_t length);
bool password_is_asked(const struct password_watch *watch);

#endif
