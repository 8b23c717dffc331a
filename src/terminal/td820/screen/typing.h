/*
 * The typing field: a form of one field, from the end of the text to the end of the
 * screen. In forms mode the text is protected, and XMT sends only the field (2553 2870,
 * 3.3.3.4). Out of forms mode XMT sends the text too, but the delimiter shows its end.
 */
#ifndef TERMINAL_TD820_SCREEN_TYPING_H
#define TERMINAL_TD820_SCREEN_TYPING_H

#include "terminal/td820/screen/page.h"

/* The database holds these numbers. */
enum td820_field {
    FIELD_NONE = 0,
    FIELD_OPEN = 1,
    FIELD_USED = 2,    /* it still holds typing that has been read */
    FIELD_SPOILED = 3, /* a group's message was written in it, and ended forms mode */
};

/* The part of a message that lay in the field, without the blanks that end it. */
struct td820_typing {
    const uint8_t *text;
    size_t length;
    size_t blanks;
    bool is_delimited;
    bool follows_text; /* so the terminal was not in forms mode */
};

/* Its delimiter stands at the page's end. False if the screen has no room. */
bool td820_typing_open(const struct td820_page *page, struct td820_writer *writer);

struct td820_typing td820_typing_find(const struct td820_terminal *terminal,
                                      const uint8_t *text, size_t length);
/* Adds UTF-8 lines, leaving out `old` if the typing goes on from that. */
void td820_typing_lines(const struct td820_typing *typing,
                        const struct td820_page *page, const struct buffer *old,
                        struct buffer *lines);

#endif
