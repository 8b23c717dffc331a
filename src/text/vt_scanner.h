/*
 * Divides a host's output into characters and ECMA-48 sequences, and notices when a
 * program takes over the screen. It passes only sequences of a known kind and a modest
 * size, since libvterm trusts what it is given.
 */
#ifndef TEXT_VT_SCANNER_H
#define TEXT_VT_SCANNER_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum vt_token {
    VT_NOTHING,
    VT_CHARACTER,
    VT_SEQUENCE, /* it is in `text` */
    VT_TAKEOVER, /* the same, and it makes no sense except on a screen */
    VT_RELEASE,  /* the program has given the screen back */
};

/* A zeroed scanner is ready. A copy can be scanned without disturbing the original. */
struct vt_scanner {
    enum {
        VT_IN_TEXT,
        VT_IN_ESCAPE,
        VT_IN_CSI,
        VT_IN_STRING,
    } state;
    char text[64];
    size_t length;

    bool alternate_screen;
    bool application_keys;
};

enum vt_token vt_scan(struct vt_scanner *scanner, uint32_t character);
/* Whether a program has said that the screen is its own until further notice. */
bool vt_scanner_is_held(const struct vt_scanner *scanner);

#endif
