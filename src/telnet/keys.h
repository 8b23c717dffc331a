/* The keys that mean something to the telnet service. */
#ifndef TELNET_KEYS_H
#define TELNET_KEYS_H

enum {
    KEY_INTERRUPT = 0x03,  /* Ctrl-C */
    KEY_END = 0x04,        /* Ctrl-D */
    KEY_ERASE_LINE = 0x15, /* Ctrl-U */
    KEY_ERASE_WORD = 0x17, /* Ctrl-W */
    /* No telnet client, terminal driver, tmux or screen keeps Ctrl-X for itself. */
    KEY_PROMPT = 0x18,
    KEY_ESCAPE = 0x1B,
    KEY_DELETE = 0x7F,
};

#define KEY_PROMPT_NAME "Ctrl-X"
#define KEY_PROMPT_HINT KEY_PROMPT_NAME " returns to the prompt"

#endif
