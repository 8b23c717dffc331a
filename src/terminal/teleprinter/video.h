/*
 * A video terminal that obeys escape sequences (ECMA-48), such as a VT100. A host's
 * reach it, each one whole; all other text is printed as on any teleprinter, and so can
 * neither begin a sequence nor finish one.
 */
#ifndef TERMINAL_TELEPRINTER_VIDEO_H
#define TERMINAL_TELEPRINTER_VIDEO_H

#include "terminal/teleprinter/teletype.h"

enum {
    /* A longer sequence is dropped. */
    VIDEO_SEQUENCE_LIMIT = 64,
    /* A control string that has not ended after this many characters is given up. */
    VIDEO_STRING_LIMIT = 4096,
};

/* A zeroed one is ready. */
struct video {
    enum {
        VIDEO_IN_TEXT,
        VIDEO_IN_ESCAPE,
        VIDEO_IN_CSI,
        VIDEO_IN_STRING,
    } state;
    char sequence[VIDEO_SEQUENCE_LIMIT];
    size_t length;      /* of the sequence or string, even if it does not fit */
    int64_t last_id;    /* of the message that was last taken from */
    bool shifted_out;   /* the host has left it in its other character set */
    bool full_screen;   /* a program has claimed the keypad, and counts columns */
    struct queue plain; /* on its way to the layout */
};

/* As teletype_print, for output in which ORIGIN_SCREEN may be found. */
int video_print(struct video *video, struct teletype *machine, struct queue *output);
void video_free(struct video *video);

#endif
