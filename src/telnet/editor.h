/* Builds a line from keys. It draws nothing: the screen follows `line`. */
#ifndef TELNET_EDITOR_H
#define TELNET_EDITOR_H

#include <stdbool.h>

#include "util/buffer.h"

enum {
    /* Bytes at which an unfinished line must be taken. */
    EDITOR_LINE_LIMIT = 4096,
    /* Bytes of earlier lines kept for recall. The latest is kept whatever its size. */
    EDITOR_HISTORY_LIMIT = 256,
};

enum editor_sequence {
    SEQUENCE_NONE,
    SEQUENCE_BEGUN,
    SEQUENCE_INTERMEDIATE,
    SEQUENCE_CONTROL,
    SEQUENCE_STRING,
};

/* A zeroed editor is empty. */
struct editor {
    struct buffer line;
    struct buffer history; /* oldest first, each ending in \n */
    size_t recalled;       /* how many lines back the arrow keys have gone */
    enum editor_sequence sequence;
    bool overstrikes; /* a backspace is text, and erases nothing */
};

enum editor_result {
    EDITOR_EDITING,
    EDITOR_ENTERED,
    EDITOR_FULL,
};

/* After any result but EDITOR_EDITING, the caller takes the line or clears it. */
enum editor_result editor_key(struct editor *editor, uint32_t key);
/* Makes the present line one that the up arrow recalls. */
void editor_remember(struct editor *editor);
/* The caller frees what it has taken. */
struct buffer editor_take(struct editor *editor);
void editor_clear(struct editor *editor);
void editor_free(struct editor *editor);

#endif
