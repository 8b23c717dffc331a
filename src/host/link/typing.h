/* Turns an operator's typing into what a host expects: its return key, and its case. */
#ifndef HOST_LINK_TYPING_H
#define HOST_LINK_TYPING_H

#include "host/link/kind.h"

/* Zeroed, nothing has been typed. */
struct link_typing {
    bool after_backslash;
};

/* Adds to `bytes`. A binary line's bytes and a 3270's records go as they are. */
void link_typing_add(struct link_typing *typing, const struct link_request *request,
                     const char *text, size_t length, struct buffer *bytes);

#endif
