/* The keys that mean something to the telnet service. */
#ifndef TELNET_KEYS_H
#define TELNET_KEYS_H

#include <stdint.h>

#include "util/error.h"

enum {
    KEY_INTERRUPT = 0x03,  /* Ctrl-C */
    KEY_END = 0x04,        /* Ctrl-D */
    KEY_ERASE_LINE = 0x15, /* Ctrl-U */
    KEY_ERASE_WORD = 0x17, /* Ctrl-W */
    /* The escape key, until a client chooses another.
     * No telnet client, terminal driver, tmux or screen keeps Ctrl-X for itself. */
    KEY_PROMPT = 0x18,
    KEY_ESCAPE = 0x1B,
    KEY_DELETE = 0x7F,
};

/* What follows "Ctrl-" in a control key's name. */
static inline char keys_letter(uint8_t key)
{
    return (char)(key + '@');
}

/* Ctrl-A, c-a, ^A or A. It refuses the keys that typing a line needs. */
bool keys_parse_escape(const char *text, uint8_t *key, struct error *error);

#endif
