/* What a client's keys do, in each of its states. */
#ifndef TELNET_KEYBOARD_H
#define TELNET_KEYBOARD_H

#include "telnet/client.h"

/* Its owner fills in the client. */
struct keyboard {
    struct client *client;
    bool overlong;      /* the command being typed */
    bool interrupting;  /* so the session's news of a discard is its own doing */
    bool has_left_call; /* by its last key */
    bool skips_enter;   /* the one that carries a control key from a line-mode client */
};

/* Acts on the keys that have arrived, for as long as the session has room. */
void keyboard_take(struct keyboard *keyboard);
/* For a client that is going: acts on them all, and passes on an unfinished line. */
void keyboard_take_last(struct keyboard *keyboard);
/* Telnet's BRK, or else IP. */
void keyboard_signal(struct keyboard *keyboard, bool is_break);

#endif
