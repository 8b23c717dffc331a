/*
 * With the cursor above a stored ETX, XMT sends from the cursor to the ETX (2553 2870,
 * 3.7.3.3.3). That stretch is the host's old text, and looks much like typing.
 */
#ifndef TERMINAL_TD820_SCREEN_STRETCH_H
#define TERMINAL_TD820_SCREEN_STRETCH_H

#include "terminal/td820/screen/page.h"

/* Whether the text is the page's own, from below home to the page's end or beyond. */
bool td820_stretch_is_tail(const struct td820_page *page, const uint8_t *text,
                           size_t length);
/* Whether it is the host's text from home to somewhere in the top row. */
bool td820_stretch_is_head(const struct td820_page *page, const uint8_t *text,
                           size_t length);

#endif
