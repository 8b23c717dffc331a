/* A form on a TD820's screen, and the fields that come back. */
#ifndef TERMINAL_TD820_SCREEN_FORM_H
#define TERMINAL_TD820_SCREEN_FORM_H

#include "terminal/td820/screen/page.h"
#include "text/form.h"

bool td820_form_fits(const struct form *form, const struct td820_terminal *terminal,
                     struct error *error);
/* Draws a form that fits on a cleared screen, and on a blank page. */
void td820_form_draw(const struct form *form, struct td820_writer *writer,
                     struct td820_page *page);
void td820_form_read(const struct form *form, const struct td820_terminal *terminal,
                     const uint8_t *text, size_t length, struct buffer *lines);

#endif
